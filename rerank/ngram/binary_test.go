package ngram

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

func sampleModel(tb testing.TB, classes int) *Model {
	return must.Get(Estimate(tb.Context(), stream(randomText(rand.New(rand.NewPCG(1, 0)), 14, 12)), Options{Order: 3, Classes: classes}))
}

func TestOpenDetectsTheForm(t *testing.T) {
	m := sampleModel(t, 0)
	for name, write := range map[string]func(io.Writer) error{"a": m.WriteARPA, "a.gz": m.WriteARPA, "a.zst": m.WriteARPA, "b": m.WriteBinary} {
		path := filepath.Join(t.TempDir(), name)
		must.Get(0, textio.WriteFile(path, write))
		got := must.Get(Open(path, ""))
		if !bytes.Equal(binaryOf(got), binaryOf(m)) {
			t.Errorf("%s: the model differs", name)
		}
		must.Get(0, got.Close())
	}
}

func TestOpenNamesTheTrouble(t *testing.T) {
	whole := binaryOf(sampleModel(t, 0))
	for want, data := range map[string][]byte{
		"is damaged":        whole[:len(whole)/2],
		"upgrade Coppice":   slices.Concat(whole[:8], []byte{99}, whole[9:]),
		"KenLM binary file": []byte("mmap lm format version 5\n\x00\x00\x80\xff"),
	} {
		path := filepath.Join(t.TempDir(), "lm")
		must.Get(0, os.WriteFile(path, data, 0o600))
		if _, err := Open(path, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// exercise gives a file's body the right checksum, so that the checks behind
// that are reached, and runs every query if it opens.
func exercise(body []byte) (opened bool) {
	file, err := binaryFormat.Parse(binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli))))
	if err != nil {
		return false
	}
	m, err := fromFile(file)
	if err != nil {
		return false
	}
	m.ScoreSentence([]string{"w0", "w1", "other"})
	m.Emission("w0")
	for g := range Gram(m.NumGrams()) {
		m.AppendWords(nil, g)
		m.ExtendsLeft(g)
		for w := range Word(m.NumWords()) {
			m.Score(g, w)
		}
	}
	_ = m.WriteARPA(io.Discard) // fails for a class model
	return true
}

func TestDamageNeverPanics(t *testing.T) {
	for _, m := range []*Model{sampleModel(t, 0), sampleModel(t, 3), sampleModel(t, 0).Quantize()} {
		body := binaryOf(m)
		body = body[:len(body)-crc32.Size]
		if !exercise(body) {
			t.Fatal("the sound file was refused")
		}
		refused := 0
		for i := range body {
			for _, flip := range []byte{1, 0x80} {
				body[i] ^= flip
				if !exercise(body) {
					refused++
				}
				body[i] ^= flip
			}
		}
		// Most of a small quantised file is its values, which may be anything.
		if refused < len(body)/2 && m.packed == nil || refused < len(body)/16 {
			t.Errorf("only %d of %d damaged files were refused", refused, 2*len(body))
		}
	}
}

func FuzzBinary(f *testing.F) {
	for _, m := range []*Model{sampleModel(f, 0), sampleModel(f, 3), sampleModel(f, 0).Quantize()} {
		whole := binaryOf(m)
		f.Add(whole[:len(whole)-crc32.Size])
	}
	f.Fuzz(func(_ *testing.T, body []byte) { exercise(body) })
}
