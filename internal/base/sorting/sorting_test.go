package sorting

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestMergeEqualsMap(t *testing.T) {
	for _, memory := range []int{1, 2000, 1 << 20} {
		random := rand.New(rand.NewPCG(1, 2))
		store, want := NewStore(memory, t.TempDir()), map[string]int64{}
		store.fanIn = 7 // so that runs are merged more than once
		var batches []*Batch
		for range 3 {
			batches = append(batches, store.NewBatch(memory, NewSymbols()))
		}
		for i := range 3000 {
			length := random.IntN(5)
			if i == 0 {
				length = 2 * readSize // longer than the buffer that reads it back
			}
			batch, text := batches[random.IntN(3)], new(strings.Builder)
			var key []uint32
			for range length {
				name := strconv.Itoa(random.IntN(12))
				key = append(key, batch.symbols.ID([]byte(name)))
				text.WriteString(name + " ")
			}
			count := random.Int64N(100) - 20
			batch.Add(key, count)
			want[text.String()] += count
		}
		for _, batch := range batches {
			if err := batch.Flush(); err != nil {
				t.Fatal(err)
			}
		}
		if spilled := len(store.spilled) > 0; spilled != (memory < 1<<20) {
			t.Errorf("memory %d: spilled is %v", memory, spilled)
		}
		checkMerge(t, store, want)
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	}
}

func checkMerge(t *testing.T, store *Store, want map[string]int64) {
	t.Helper()
	m, err := store.Merge()
	if err != nil {
		t.Fatal(err)
	}
	var keys []string
	for m.Next() {
		var text strings.Builder
		for _, id := range m.Key {
			text.WriteString(m.Symbols[id] + " ")
		}
		if keys = append(keys, text.String()); m.Count != want[text.String()] {
			t.Fatalf("%q has count %d, want %d", text.String(), m.Count, want[text.String()])
		}
	}
	if m.Err() != nil || len(keys) != len(want) || !slices.IsSorted(keys) {
		t.Errorf("found %d keys, sorted %v, error %v; want %d in order", len(keys), slices.IsSorted(keys), m.Err(), len(want))
	}
}
