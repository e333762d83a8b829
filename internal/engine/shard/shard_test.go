package shard

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// write writes a part of so many sentences, each of which is its own number.
func write(tb testing.TB, part Part, sentences int) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "shard")
	w, err := Create(path, Header{Run: Run{Kind: Translate}, Part: part})
	for id := 0; id < sentences && err == nil; id++ {
		if part.Has(id) {
			_, err = fmt.Fprint(w, id)
		}
	}
	if err != nil || w.Commit() != nil {
		tb.Fatal("cannot write a shard:", err)
	}
	return path
}

func TestSentencesComeBackInOrder(t *testing.T) {
	for _, size := range [][2]int{{1, 0}, {1, 3}, {4, 2}, {4, 8}, {3, 40_000}} {
		var paths []string
		for number := size[0]; number > 0; number-- {
			paths = append(paths, write(t, Part{number, size[0]}, size[1]))
		}
		set, err := Gather(t.Context(), paths)
		if err != nil {
			t.Fatal(err)
		}
		id := 0
		for item, err := range set.Sentences(t.Context()) {
			if err != nil || string(item.Data) != fmt.Sprint(id) {
				t.Fatalf("sentence %d is %v; error %v", id, item, err)
			}
			id++
		}
		if id != size[1] {
			t.Errorf("got %d sentences, want %d", id, size[1])
		}
	}
}

func TestUnevenShardsAreRefused(t *testing.T) {
	_, err := Gather(t.Context(), []string{write(t, Part{1, 2}, 4), write(t, Part{2, 2}, 6)})
	if err == nil || !strings.Contains(err.Error(), "found 2 sentences, want 3") {
		t.Errorf("got error %v", err)
	}
}

func read(content []byte) (Header, string, error) {
	var r Reader
	if err := r.start(bytes.NewReader(content)); err != nil {
		return Header{}, "", err
	}
	data, err := io.ReadAll(&r)
	return r.Header, string(data), err
}

func TestEveryCutAndFlipIsNoticed(t *testing.T) {
	whole, _ := os.ReadFile(write(t, Part{1, 1}, 5))
	if _, data, err := read(whole); err != nil || data != "01234" {
		t.Fatalf("got %q, error %v", data, err)
	}
	if _, _, err := read(bytes.Repeat(whole, 2)); err == nil {
		t.Error("two shards in one file passed")
	}
	for i := range whole {
		flipped := bytes.Clone(whole)
		flipped[i] ^= 4
		for _, damaged := range [][]byte{whole[:i], flipped} {
			if _, _, err := read(damaged); err == nil {
				t.Errorf("damage at byte %d passed", i)
			}
		}
	}
}

func TestRanges(t *testing.T) {
	if got := Ranges([]int{1, 2, 3, 5, 7, 8}); got != "1-3,5,7-8" {
		t.Error(got)
	}
}

func FuzzShard(f *testing.F) {
	whole, _ := os.ReadFile(write(f, Part{2, 3}, 20))
	f.Add(whole)
	f.Add(whole[:len(whole)/2])
	f.Fuzz(func(t *testing.T, content []byte) {
		if h, _, err := read(content); err == nil && !h.Part.valid() {
			t.Errorf("took shard %s", h.Part)
		}
	})
}
