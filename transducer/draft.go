package transducer

import (
	"math"
	"slices"
)

// A draft is a rule on its way through the compiler, as one run of numbers that
// can be sorted and written out without any other array: a head, a key, the
// yield, and two numbers for each feature value.
//
// The key is the table, the pattern and the signature. Rules with one key make
// a group, and no key is a prefix of another.
type draft []int32

// The places in a draft's head.
const (
	draftSize = iota
	draftPatternEnd
	draftKeyEnd
	draftYieldEnd
	draftShape
	draftLayout
	draftKey
)

func (d draft) key() []int32       { return d[draftKey:d[draftKeyEnd]] }
func (d draft) pattern() []int32   { return d[draftKey+1 : d[draftPatternEnd]] }
func (d draft) signature() []int32 { return d[d[draftPatternEnd]:d[draftKeyEnd]] }
func (d draft) yield() []int32     { return d[d[draftKeyEnd]:d[draftYieldEnd]] }

func (d draft) appendValue(v float64) draft {
	bits := math.Float64bits(v)
	return append(d, int32(bits), int32(bits>>32))
}

func (d draft) value(i int) float64 {
	at := int(d[draftYieldEnd]) + 2*i
	return math.Float64frombits(uint64(uint32(d[at])) | uint64(d[at+1])<<32)
}

// cutDrafts appends the drafts that lie end to end in a chunk.
func cutDrafts(drafts []draft, chunk []int32) []draft {
	for len(chunk) > 0 {
		size := chunk[draftSize]
		drafts, chunk = append(drafts, chunk[:size]), chunk[size:]
	}
	return drafts
}

// sortDrafts sorts by key, and keeps the order of equals.
//
// Most tables are sorted already, if by another alphabet than ours, so rules
// that share a prefix stand together. This is a radix sort that moves such
// stretches whole, and takes little more than linear time on those tables.
func sortDrafts(drafts []draft) {
	s := stretchSorter{spare: make([]draft, len(drafts))}
	s.sort(drafts, draftKey)
}

type stretchSorter struct {
	spare []draft
	// stretches is a stack. Each holds a symbol above the place where it starts.
	stretches []uint64
}

// sort sorts drafts that agree before the given place.
func (s *stretchSorter) sort(drafts []draft, at int32) {
	for len(drafts) > 1 && at < drafts[0][draftKeyEnd] {
		base := len(s.stretches)
		s.arrange(drafts, at)
		// The largest part is left to the loop, which keeps the recursion shallow.
		var largest []draft
		for i, start := base, 0; i < len(s.stretches); i++ {
			end := int(s.stretches[i])
			part := drafts[start:end]
			if len(part) > len(largest) {
				part, largest = largest, part
			}
			s.sort(part, at+1)
			start = end
		}
		s.stretches, drafts, at = s.stretches[:base], largest, at+1
	}
}

// arrange sorts drafts by their symbols at one place, and pushes where each
// symbol's drafts end.
func (s *stretchSorter) arrange(drafts []draft, at int32) {
	base := len(s.stretches)
	for i, d := range drafts {
		if i == 0 || d[at] != drafts[i-1][at] {
			s.stretches = append(s.stretches, uint64(d[at])<<32|uint64(i))
		}
	}
	stretches, ends := s.stretches[base:], s.stretches[:base] // an end replaces a stretch that has been read
	if len(stretches) == 1 {
		s.stretches = append(ends, uint64(len(drafts)))
		return
	}
	slices.Sort(stretches)
	sorted := s.spare[:0]
	for i, stretch := range stretches {
		for _, d := range drafts[uint32(stretch):] {
			if d[at] != int32(stretch>>32) {
				break
			}
			sorted = append(sorted, d)
		}
		if i+1 == len(stretches) || stretches[i+1]>>32 != stretch>>32 {
			ends = append(ends, uint64(len(sorted)))
		}
	}
	copy(drafts, sorted)
	s.stretches = ends
}
