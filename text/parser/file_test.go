package parser_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/text/parser"
)

func bytesOf(t *testing.T, p *parser.Parser) []byte {
	var file bytes.Buffer
	must.Succeed(t, p.Write(&file))
	return file.Bytes()
}

func TestTrainingGivesTheSameFileOnAnyThreads(t *testing.T) {
	file := func(threads int) []byte {
		return bytesOf(t, train(toyTreebank(1, 30), parser.TrainOptions{Epochs: 2, Threads: threads, Dev: read(toyTreebank(2, 5))}))
	}
	if !bytes.Equal(file(1), file(4)) {
		t.Error("the files differ")
	}
}

func TestTrainingStops(t *testing.T) {
	for conllu, want := range map[string]string{"": "found no sentence", "1\ta\t_\tX\t_\t_\t5\tdep\t_\t_\n": "toy:1:"} {
		if _, err := parser.Train(t.Context(), read(conllu), parser.TrainOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := parser.Train(ctx, read(toyTreebank(1, 5)), parser.TrainOptions{Progress: func(_, _ int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
}

func TestASavedParserOpensAsItWas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "toy.parser")
	must.Succeed(t, toyParser().Save(path))
	opened, words := must.Get(parser.Open(path)), strings.Fields("an unknown cow looked")
	if !bytes.Equal(bytesOf(t, opened), bytesOf(t, toyParser())) {
		t.Error("the files differ")
	}
	if got, want := must.Get(opened.KBest(3, words))[2].Score, must.Get(toyParser().KBest(3, words))[2].Score; got != want {
		t.Errorf("got score %v, want %v", got, want)
	}
}

func TestDamagedFilesAreRefusedOrHarmless(t *testing.T) {
	good, path := must.Get(os.ReadFile("testdata/version1.parser")), filepath.Join(t.TempDir(), "bad.parser")
	open := func(content []byte) (*parser.Parser, error) {
		must.Succeed(t, os.WriteFile(path, content, 0o600))
		return parser.Open(path)
	}
	changed := func(place int, value byte) []byte { return slices.Replace(slices.Clone(good), place, place+1, value) }
	for want, content := range map[string][]byte{
		"not a Coppice parser": []byte("1\tThe"), "version 9": changed(8, 9), "checksum": good[:len(good)/2],
	} {
		if _, err := open(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}

	// With the checksum mended, the tables may hold anything. Most of the file is
	// weights, so the changes fall near the names in the tables.
	random := rand.New(rand.NewPCG(1, 1))
	landmarks := []int{24, bytes.Index(good, []byte("atte")), bytes.Index(good, []byte("nsubj")), bytes.Index(good, []byte("punct")), len(good) - 100}
	for range 400 {
		content := changed(landmarks[random.IntN(len(landmarks))]+random.IntN(90), byte(random.Uint32()))[:len(good)-4]
		p, err := open(binary.LittleEndian.AppendUint32(content, crc32.Checksum(content, crc32.MakeTable(crc32.Castagnoli))))
		if err == nil {
			_, _ = p.Forest(3, parser.Forms(p.Split("The dog winked atte cows."))...) // any answer but a panic will do
		} else if !strings.Contains(err.Error(), "damaged") {
			t.Fatal(err)
		}
	}
}
