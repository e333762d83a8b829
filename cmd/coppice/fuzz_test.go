package main

import (
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// FuzzAlteredModel changes one number in a file of the rules, and mends the
// checksum. Any command may then fail or answer, but none may panic or hang.
func FuzzAlteredModel(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		values := []int32{0, 1, -1, -2, random.Int32N(300), -random.Int32N(300), 1 << 30, 1<<31 - 1, -1 << 31}
		f.Add(uint8(random.Uint32()), random.Uint32(), values[random.IntN(len(values))])
	}
	dir := f.TempDir()
	succeed(f, dir, "", "demo", "-o", ".")
	succeed(f, dir, "", "decode", "-m", "model", "-i", "test.en.trees", "-f", "store")
	f.Fuzz(func(t *testing.T, file uint8, place uint32, value int32) {
		t.Chdir(dir)
		path := filepath.Join("model", []string{"source.bin", "weight.bin", "target.bin"}[file%3])
		original := readText(t, path)
		defer writeText(t, dir, path, original)
		content := []byte(original[:len(original)-4])
		binary.LittleEndian.PutUint32(content[place%uint32(len(content)/4)*4:], uint32(value))
		writeText(t, dir, path, string(binary.LittleEndian.AppendUint32(content, crc32.Checksum(content, crc32.MakeTable(crc32.Castagnoli)))))

		discard, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
		must(t, err)
		defer func(stdout, stderr *os.File) { os.Stdout, os.Stderr = stdout, stderr; must(t, discard.Close()) }(os.Stdout, os.Stderr)
		os.Stdout, os.Stderr = discard, discard
		for _, command := range []string{
			"show", "show --rules", "show -f store --dot", "show -f store --reference test.de.trees --html -",
			"translate -i test.en.trees --format tree", "rerank -f store --search exact --budget 1000", "kbest -f store -k 5 --unique",
			"tune -f store --reference test.de.trees --rounds 1",
		} {
			_ = newApp(new(bool)).RunContext(t.Context(), strings.Fields("coppice "+command+" -m model"))
		}
	})
}
