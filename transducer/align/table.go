package align

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// pairTable holds a number for some pairs of words. Each word has a small
// table of its own, so the lookups for one word of a sentence stay close together
// in memory.
//
// The small tables use cuckoo hashing (Pagh and Rodler 2004): an entry is in one
// of two slots. A lookup reads both and takes no branch. That matters, because
// whether two words of a sentence pair have an entry cannot be predicted.
type pairTable struct {
	Ends  []int32 // where the slots of each row end
	Slots []tableEntry
}

// tableEntry holds the other word in its low half, and the bits of its number in
// its high half. A free slot is 0.
type tableEntry = uint64

func entryOf(other wordID, value float32) tableEntry {
	return uint64(math.Float32bits(value))<<32 | uint64(other)
}

// tableKey is a word with its second hash. The first is the word's own
// number: common words come early in a corpus and have small numbers, so their
// slots lie together at the start of a row.
type tableKey struct{ word, hash uint32 }

func keyOf(other wordID) tableKey {
	mixed := uint64(other) * 0x9e3779b97f4a7c15
	return tableKey{uint32(other), uint32((mixed ^ mixed>>32) * 0xbf58476d1ce4e5b9 >> 32)}
}

// tableRow is the table of one word. Its length is a power of two.
type tableRow []tableEntry

func (t *pairTable) row(word wordID) tableRow {
	if word == 0 {
		return t.Slots[:t.Ends[0]]
	}
	return t.Slots[t.Ends[word-1]:t.Ends[word]]
}

// find returns the number for another word, or 0.
func (r tableRow) find(k tableKey) float32 {
	mask := uint32(len(r) - 1)
	first, entry := r[k.word&mask], r[k.hash&mask]
	if uint32(entry) != k.word {
		entry = 0
	}
	if uint32(first) == k.word {
		entry = first
	}
	return math.Float32frombits(uint32(entry >> 32))
}

func (t *pairTable) reset() { t.Ends, t.Slots = t.Ends[:0], t.Slots[:0] }

// addRow adds the entries of the next word.
func (t *pairTable) addRow(entries []tableEntry) {
	start := len(t.Slots)
	// Cuckoo hashing nearly always succeeds in a table that is under half full.
	for size := 1 << bits.Len(uint(2*len(entries))); ; size *= 2 {
		t.Slots = append(t.Slots[:start], make([]tableEntry, size)...)
		if tableRow(t.Slots[start:]).fill(entries) {
			break
		}
	}
	t.Ends = append(t.Ends, int32(len(t.Slots)))
}

// mostEvictions is how many entries one insertion may move before it gives up.
const mostEvictions = 64

// fill reports whether all entries found a slot.
func (r tableRow) fill(entries []tableEntry) bool {
	mask := uint32(len(r) - 1)
	for _, entry := range entries {
		at := uint32(entry) & mask
		for evictions := 0; ; evictions++ {
			if entry, r[at] = r[at], entry; entry == 0 {
				break
			}
			if evictions == mostEvictions {
				return false
			}
			// The evicted entry goes to the other of its two slots.
			k := keyOf(wordID(uint32(entry)))
			at ^= (k.word ^ k.hash) & mask
		}
	}
	return true
}

// GobEncode gives the table's bytes as they are, which is many times faster than
// gob's own way with numbers.
func (t *pairTable) GobEncode() ([]byte, error) {
	data := binary.LittleEndian.AppendUint64(nil, uint64(len(t.Slots)))
	return append(append(data, blob.Bytes(t.Slots)...), blob.Bytes(t.Ends)...), nil
}

// GobDecode undoes GobEncode.
func (t *pairTable) GobDecode(data []byte) error {
	data = slices.Clone(data) // The copy is the table's own, and is aligned.
	slots, rest := 8*binary.LittleEndian.Uint64(data), data[8:]
	t.Slots, t.Ends = blob.Array[tableEntry](rest[:slots]), blob.Array[int32](rest[slots:])
	return nil
}
