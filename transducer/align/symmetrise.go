package align

import "slices"

// symmetrise combines the sorted links of the two directions by the named method.
func symmetrise(method string, sourceWords, targetWords int, forward, reverse []Link) []Link {
	union := sortLinks(slices.Concat(forward, reverse))
	switch method {
	case "forward":
		return forward
	case "reverse":
		return reverse
	case "union":
		return union
	}
	s := linkSet{has: map[Link]bool{}, source: make([]bool, sourceWords), target: make([]bool, targetWords)}
	for _, l := range forward {
		if contains(reverse, l) {
			s.add(l)
		}
	}
	if method != "intersection" {
		s.grow(union)
	}
	if method == "grow-diag-final-and" {
		for _, l := range slices.Concat(forward, reverse) {
			if !s.source[l.Source] && !s.target[l.Target] {
				s.add(l)
			}
		}
	}
	return slices.DeleteFunc(union, func(l Link) bool { return !s.has[l] })
}

func contains(sorted []Link, l Link) bool {
	_, found := slices.BinarySearchFunc(sorted, l, compareLinks)
	return found
}

// linkSet holds the links chosen so far, and which words they cover.
type linkSet struct {
	has            map[Link]bool
	source, target []bool
}

func (s *linkSet) add(l Link) {
	s.has[l], s.source[l.Source], s.target[l.Target] = true, true, true
}

// grow adds candidates that touch a chosen link and cover a new word, until
// none is left.
func (s *linkSet) grow(candidates []Link) {
	for grown := true; grown; {
		grown = false
		for _, l := range candidates {
			if (!s.source[l.Source] || !s.target[l.Target]) && s.touches(l) {
				s.add(l)
				grown = true
			}
		}
	}
}

func (s *linkSet) touches(l Link) bool {
	for i := l.Source - 1; i <= l.Source+1; i++ {
		for j := l.Target - 1; j <= l.Target+1; j++ {
			if s.has[Link{i, j}] {
				return true
			}
		}
	}
	return false
}
