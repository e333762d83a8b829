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
	Bits [2]uint64
	Size int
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
		s.Bits[bit/64] |= 1 << (bit % 64)
		previous = r
	}
	s.Size = bits.OnesCount64(s.Bits[0]) + bits.OnesCount64(s.Bits[1])
	return s
}

const (
	// likenessGrades is the number of values that likeness takes.
	likenessGrades = 9
	// leastLikeness is the lowest grade that says anything. Lower ones count as 0.
	leastLikeness = 3
)

// likeness grades the Dice coefficient of two spellings from 0 up to
// likenessGrades-1. One shared pair is mostly chance, and counts for nothing.
func (s *spelling) likeness(other *spelling) int {
	shared := bits.OnesCount64(s.Bits[0]&other.Bits[0]) + bits.OnesCount64(s.Bits[1]&other.Bits[1])
	scaled, sizes := 2*(likenessGrades-1)*shared, s.Size+other.Size
	if scaled < leastLikeness*sizes || shared < 2 {
		return 0
	}
	return scaled / sizes
}
