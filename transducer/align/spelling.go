package align

import (
	"math/bits"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// spelling is the set of a word's letter pairs, accents removed, hashed into 128
// bits. Comparing two takes a few instructions, so it is done for every pair of
// words in every sentence, and names, numbers and cognates find each other even
// when they occur only once.
type spelling struct {
	bits [2]uint64
	size int
}

func spell(word string) spelling {
	var s spelling
	previous := ' '
	for _, r := range norm.NFD.String(word + " ") {
		if unicode.Is(unicode.Mn, r) {
			continue
		}
		hash := (uint64(previous)<<32 | uint64(r)) * 0x9e3779b97f4a7c15
		bit := (hash ^ hash>>29) * 0xbf58476d1ce4e5b9 >> 57
		s.bits[bit/64] |= 1 << (bit % 64)
		previous = r
	}
	s.size = bits.OnesCount64(s.bits[0]) + bits.OnesCount64(s.bits[1])
	return s
}

// likenessGrades is the number of values that likeness takes.
const likenessGrades = 9

// likeness grades the Dice coefficient of two spellings from 0 up to
// likenessGrades-1. One shared pair is mostly chance, and counts for nothing.
func (s *spelling) likeness(other *spelling) int {
	shared := bits.OnesCount64(s.bits[0]&other.bits[0]) + bits.OnesCount64(s.bits[1]&other.bits[1])
	if shared < 2 {
		return 0
	}
	return 2 * (likenessGrades - 1) * shared / (s.size + other.size)
}
