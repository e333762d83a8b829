package transducer

import (
	"bytes"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// lists is a list of lists in two flat arrays, which a file can hold as they are.
type lists[T blob.Number] struct {
	items []T
	ends  []uint32
}

func (l *lists[T]) len() int32 { return int32(len(l.ends)) }

func (l *lists[T]) at(i int32) []T {
	first, end := span(l.ends, i)
	return l.items[first:end:end]
}

// add appends a list, which starts with any items appended since the last one.
func (l *lists[T]) add(items ...T) int32 {
	l.items = append(l.items, items...)
	l.ends = append(l.ends, uint32(len(l.items)))
	return l.len() - 1
}

// span returns range i of the consecutive ranges that have the given ends.
func span(ends []uint32, i int32) (first, end int32) {
	if i > 0 {
		first = int32(ends[i-1])
	}
	return first, int32(ends[i])
}

// packedSpan is span for ends that are packed.
func packedSpan(ends *packed.Array, i int32) (first, end int32) {
	from, to := ends.Range(int(i))
	return int32(from), int32(to)
}

// owner returns the range that holds position i. No range may be empty.
func owner(ends *packed.Array, i int32) int32 {
	at, _ := ends.Search(0, ends.Len(), i+1)
	return int32(at)
}

// listSet numbers distinct lists in the order in which they come.
type listSet[T blob.Number] struct {
	lists[T]
	slots []listSlot // open-addressed, and at most half full
}

type listSlot struct {
	hash   uint32
	number int32 // plus one, or 0 if the slot is free
}

func (s *listSet[T]) intern(items []T) int32 {
	if 2*int(s.len()) >= len(s.slots) {
		s.grow()
	}
	key := blob.Bytes(items)
	hash, mask := uint32(xxhash.Sum64(key)), uint32(len(s.slots)-1)
	for at := hash & mask; ; at = (at + 1) & mask {
		slot := &s.slots[at]
		if slot.number == 0 {
			*slot = listSlot{hash, s.add(items...) + 1}
			return slot.number - 1
		}
		if slot.hash == hash && bytes.Equal(blob.Bytes(s.at(slot.number-1)), key) {
			return slot.number - 1
		}
	}
}

func (s *listSet[T]) grow() {
	old := s.slots
	s.slots = make([]listSlot, max(2*len(old), 16))
	mask := uint32(len(s.slots) - 1)
	for _, slot := range old {
		if slot.number == 0 {
			continue
		}
		at := slot.hash & mask
		for s.slots[at].number != 0 {
			at = (at + 1) & mask
		}
		s.slots[at] = slot
	}
}

// sortedStrings returns a set with all but its first few strings in order, and the
// new number of each.
func sortedStrings(s *intern.Strings, fixed int) (set blob.Strings, renamed []int32) {
	list := slices.Clone(s.List())
	slices.Sort(list[fixed:])
	renamed = make([]int32, len(list))
	for i, str := range list {
		renamed[s.ID(str)] = int32(i)
	}
	return blob.NewStrings(list), renamed
}
