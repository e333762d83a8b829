package raw

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/internal/text/typeset"
)

// align cuts a pair into the smallest runs of sentences that translate each
// other, and matches the numbers and carried things of each.
func (m *Model) align(p Pair, cutter token.Cutter) []typeset.Sentence {
	source := sentencesOf(&m.Source, p.Source, cutter)
	target := sentencesOf(&m.Target, p.Target, nil)
	if len(source) == 0 || len(target) == 0 {
		return nil
	}
	var runs []typeset.Sentence
	var from cut
	for _, to := range append(commonCuts(source, target), cut{len(source), len(target)}) {
		s := typeset.Sentence{Source: slices.Concat(source[from.source:to.source]...), Target: slices.Concat(target[from.target:to.target]...)}
		s.Origins = match(s.Source, s.Target)
		runs, from = append(runs, s), to
	}
	return runs
}

// cut is a boundary on both sides of a pair, as the numbers of sentences before it.
type cut struct{ source, target int }

// commonCuts returns the sentence boundaries that the two sides share, judged by
// length as in Gale and Church (1993): each is the other's nearest, and they lie
// at about the same share of their texts.
func commonCuts(source, target [][]token.Token) []cut {
	sourceShares, length := boundaryShares(source)
	targetShares, _ := boundaryShares(target)
	if len(sourceShares) == 0 || len(targetShares) == 0 {
		return nil
	}
	// The difference of lengths has a variance in proportion to the length. Equal
	// numbers of sentences are evidence in themselves.
	tolerance := 1 / math.Sqrt(length)
	if len(source) == len(target) {
		tolerance *= 2
	}
	var cuts []cut
	for i, share := range sourceShares {
		j := nearest(targetShares, share)
		if nearest(sourceShares, targetShares[j]) == i && math.Abs(share-targetShares[j]) < tolerance {
			cuts = append(cuts, cut{i + 1, j + 1})
		}
	}
	return cuts
}

// boundaryShares returns the share of the characters that precedes each boundary
// between sentences, and the number of characters.
func boundaryShares(sentences [][]token.Token) (shares []float64, length float64) {
	for i, sentence := range sentences {
		if i > 0 {
			shares = append(shares, length)
		}
		for _, t := range sentence {
			length += float64(utf8.RuneCountInString(t.Word))
		}
	}
	for i := range shares {
		shares[i] /= length
	}
	return shares, length
}

// nearest returns the index of the sorted value that is nearest to x.
func nearest(sorted []float64, x float64) int {
	i, _ := slices.BinarySearch(sorted, x)
	if i == len(sorted) || i > 0 && x-sorted[i-1] <= sorted[i]-x {
		return i - 1
	}
	return i
}

// identity is what a token of a class has in common with its translation.
func identity(t token.Token) string {
	switch {
	case token.IsNumber(t.Word):
		return token.Digits(t.Text)
	case token.IsPaired(t.Word):
		return t.Word + t.Text
	}
	return t.Text
}

// match returns, for each target token of a class, the position of the same thing
// in the source, and -1 for all others.
func match(source, target []token.Token) []int {
	waiting, surplus := map[string][]int{}, map[string]int{}
	for i, t := range source {
		if token.IsClass(t.Word) {
			waiting[identity(t)] = append(waiting[identity(t)], i)
			surplus[identity(t)]++
		}
	}
	for _, t := range target {
		if token.IsPaired(t.Word) {
			surplus[identity(t)]--
		}
	}
	origins := slices.Repeat([]int{-1}, len(target))
	for i, t := range target {
		if !token.IsClass(t.Word) {
			continue
		}
		// Where a translator has added emphasis, nothing tells which is the source's.
		if same := identity(t); len(waiting[same]) > 0 && (!token.IsPaired(t.Word) || surplus[same] == 0) {
			origins[i], waiting[same] = waiting[same][0], waiting[same][1:]
		}
	}
	return origins
}

// matchAltered matches what is left of each class of carried things, in order, if
// both sides have as many. A translator may alter the title in a link, which still
// shows where links go.
func matchAltered(s typeset.Sentence) {
	left := map[string][2][]int{}
	note := func(side, i int, word string) {
		if token.IsClass(word) && !token.IsNumber(word) && !token.IsPaired(word) {
			sides := left[word]
			sides[side] = append(sides[side], i)
			left[word] = sides
		}
	}
	for i, t := range s.Source {
		if token.IsClass(t.Word) && !slices.Contains(s.Origins, i) {
			note(0, i, t.Word)
		}
	}
	for i, t := range s.Target {
		if s.Origins[i] < 0 {
			note(1, i, t.Word)
		}
	}
	for _, sides := range left {
		if len(sides[0]) == len(sides[1]) {
			for n, i := range sides[1] {
				s.Origins[i] = sides[0][n]
			}
		}
	}
}
