package sorting

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
)

// Symbols numbers strings in the order in which they come. The empty string is
// 0, before and after sorting, which makes it a separator for keys.
type Symbols struct{ names intern.Strings }

// NewSymbols returns a table that holds only the empty string.
func NewSymbols() *Symbols {
	s := new(Symbols)
	s.names.ID("")
	return s
}

// ID returns the number of name, adding it if it is new.
func (s *Symbols) ID(name []byte) uint32 { return uint32(s.names.IDOfBytes(name)) }

// record is a key, as a range of a batch's arena, with a count.
type record struct {
	start, end uint32
	count      int64
}

type recentRecord struct {
	hash   uint32
	number uint32 // plus one, or 0
}

// recentBits keeps the table of recent records within the processor's cache.
const recentBits = 15

// Batch collects the counts of one thread.
type Batch struct {
	store   *Store
	symbols *Symbols
	limit   int
	arena   []uint32
	records []record
	// recent holds, for each value of a hash, the last record whose key had it.
	recent []recentRecord
	run    runWriter
	err    error
}

// maxBatch keeps a batch small enough to sort quickly. Sorted runs take a
// fraction of its room, so larger batches would only cost memory.
const maxBatch = 16 << 20

// NewBatch returns a batch that takes about memory bytes. Its keys are made of
// the given symbols or, if those are nil, of plain numbers. The batches of one
// store must all be of the same sort.
func (s *Store) NewBatch(memory int, symbols *Symbols) *Batch {
	return &Batch{store: s, symbols: symbols, limit: min(memory/3, maxBatch)} // the rest is slack, and the run
}

// Add adds count to key, which it copies.
func (b *Batch) Add(key []uint32, count int64) {
	if b.symbols != nil && b.addToRecent(key, count) {
		return
	}
	start := len(b.arena)
	b.arena = append(roomy(b.arena, len(key)), key...)
	b.records = append(roomy(b.records, 1), record{uint32(start), uint32(len(b.arena)), count})
	if 4*len(b.arena)+16*len(b.records) >= b.limit {
		b.seal()
	}
}

// addToRecent adds to a recent record of the same key, or else notes that the next
// record will have it. Keys made of words follow Zipf's law, so this spares most of
// them the sorting.
func (b *Batch) addToRecent(key []uint32, count int64) (added bool) {
	if b.recent == nil {
		b.recent = make([]recentRecord, 1<<recentBits)
	}
	hash := xxhash.Sum64(blob.Bytes(key))
	recent := &b.recent[hash>>(64-recentBits)]
	// The number may be that of an earlier batch, so the key itself decides.
	if i := int(recent.number) - 1; recent.hash == uint32(hash) && i >= 0 && i < len(b.records) && slices.Equal(b.key(i), key) {
		b.records[i].count += count
		return true
	}
	*recent = recentRecord{uint32(hash), uint32(len(b.records) + 1)}
	return false
}

// roomy makes room for n more elements by doubling. On large slices append
// grows by a quarter, and would copy each element five times.
func roomy[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}

// Err returns the first error met in storing a run.
func (b *Batch) Err() error { return b.err }

// Flush hands the remaining counts to the store.
func (b *Batch) Flush() error {
	b.seal()
	return b.err
}

// seal turns the records into a run and empties the batch.
func (b *Batch) seal() {
	if len(b.records) > 0 && b.err == nil {
		b.run.begin(b.renumber())
		sortRecords(b.records, b.arena, 0)
		for i := 0; i < len(b.records); {
			key, sum := b.key(i), b.records[i].count
			for i++; i < len(b.records) && slices.Equal(b.key(i), key); i++ {
				sum += b.records[i].count
			}
			b.run.add(key, sum)
		}
		b.run.end()
		b.err = b.store.keep(b.run.data)
	}
	b.arena, b.records = b.arena[:0], b.records[:0]
}

func (b *Batch) key(i int) []uint32 { return b.arena[b.records[i].start:b.records[i].end] }

// renumber returns the symbols in use, sorted, and rewrites the keys to index
// that list.
func (b *Batch) renumber() []string {
	if b.symbols == nil {
		return nil
	}
	names := b.symbols.names.List()
	rank := make([]uint32, len(names))
	used := []uint32{0}
	rank[0] = 1
	for _, id := range b.arena {
		if rank[id] == 0 {
			rank[id] = 1
			used = append(used, id)
		}
	}
	slices.SortFunc(used, func(x, y uint32) int { return strings.Compare(names[x], names[y]) })
	sorted := make([]string, len(used))
	for i, id := range used {
		rank[id], sorted[i] = uint32(i), names[id]
	}
	for i, id := range b.arena {
		b.arena[i] = rank[id]
	}
	return sorted
}
