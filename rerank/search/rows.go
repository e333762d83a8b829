package search

import (
	"math/bits"
	"slices"

	"github.com/coppice-mt/coppice/rerank/search/internal/boundary"
)

// rowSet numbers distinct rows of one width, in an open-addressed table.
type rowSet struct {
	width int
	count int32
	rows  []boundary.State
	slots []int32 // a row's number plus one, or 0
	shift int
}

const minSlots = 64

func (s *rowSet) reset(width int) {
	s.width, s.count, s.rows = width, 0, s.rows[:0]
	s.resize(minSlots)
}

func (s *rowSet) resize(slots int) {
	s.slots, s.shift = zeroed(s.slots, slots), 64-bits.TrailingZeros(uint(slots))
	for id := range s.count {
		*s.find(s.row(id)) = id + 1
	}
}

func (s *rowSet) row(id int32) []boundary.State { return s.rows[int(id)*s.width:][:s.width] }

// intern returns the number of a row, and whether it is new.
func (s *rowSet) intern(row []boundary.State) (id int32, added bool) {
	slot := s.find(row)
	if *slot != 0 {
		return *slot - 1, false
	}
	s.rows = append(s.rows, row...)
	s.count++
	*slot = s.count
	if 2*int(s.count) > len(s.slots) {
		s.resize(4 * len(s.slots))
	}
	return s.count - 1, true
}

// find returns the slot that holds a row, or the free one where it belongs.
func (s *rowSet) find(row []boundary.State) *int32 {
	var hash uint64
	for _, state := range row {
		hash = (bits.RotateLeft64(hash, 23) ^ state.Bits()) * 0x9E3779B97F4A7C15
	}
	for i := int(hash >> s.shift); ; i = (i + 1) & (len(s.slots) - 1) {
		if slot := &s.slots[i]; *slot == 0 || slices.Equal(s.row(*slot-1), row) {
			return slot
		}
	}
}

// zeroed returns n zeros, in the memory of s if they fit.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
