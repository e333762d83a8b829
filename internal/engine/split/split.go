// Package split cuts a long sentence pair into segments that translate each other.
//
// A pair is cut in two where the fewest word links cross, by preference at the end
// of a sentence and near the middle, and each half is cut again until it is short
// enough (Xu, Zens and Ney 2005, with links in place of their lexical scores).
// Both sides are cut in the same order, and the links that cross a cut are lost.
// One cut takes time in proportion to the links times the logarithm of the length.
package split

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/transducer/align"
)

// Span is a half-open range of word positions.
type Span struct{ From, To int }

// Len returns the number of words.
func (s Span) Len() int { return s.To - s.From }

func (s Span) has(word int32) bool { return s.From <= int(word) && int(word) < s.To }

// Segment is a part of a pair.
type Segment struct{ Source, Target Span }

// Links returns the links that lie within the segment, numbered from its start.
func (s Segment) Links(links []align.Link) (within []align.Link) {
	for _, l := range links {
		if s.Source.has(l.Source) && s.Target.has(l.Target) {
			within = append(within, align.Link{Source: l.Source - int32(s.Source.From), Target: l.Target - int32(s.Target.From)})
		}
	}
	return within
}

// Side is one side of a pair.
type Side struct {
	Words []string
	// Heads, if not nil, has the position of each word's head, or -1.
	Heads []int
}

// Costs are in links: a cut may cross so many more to gain such a place.
const (
	sentenceEndGain = 3
	clauseEndGain   = 2
	commaGain       = 0.75
	// A cut between two neighbours that are both linked is the surest.
	neighbourGain = 0.5
	// arcCost is for each dependency that is cut.
	arcCost = 0.4
	// imbalanceCost is for a cut at the very edge, and falls to 0 in the middle.
	imbalanceCost = 3
	// A cut leaves at least one part in leastShare of the longer side in each half.
	leastShare = 10
)

// gainAfter says how good a place the end of a word is for a cut.
func gainAfter(word string) float64 {
	mark, size := utf8.DecodeRuneInString(word)
	switch {
	case size != len(word):
		return 0
	case strings.ContainsRune(".!?。！？؟।", mark):
		return sentenceEndGain
	case strings.ContainsRune(";:；：؛", mark):
		return clauseEndGain
	case strings.ContainsRune(",、，،", mark):
		return commaGain
	}
	return 0
}

// costs returns what it costs to cut a side before each word.
func (s Side) costs() []float64 {
	// Each arc starts to cover the places after one of its ends, and stops at the other.
	arcChanges := make([]int, len(s.Words)+1)
	for word, head := range s.Heads {
		if head >= 0 {
			arcChanges[min(word, head)+1]++
			arcChanges[max(word, head)+1]--
		}
	}
	costs := make([]float64, len(s.Words))
	arcs := 0
	for at := 1; at < len(costs); at++ {
		arcs += arcChanges[at]
		costs[at] = arcCost*float64(arcs) - gainAfter(s.Words[at-1])
	}
	return costs
}

// Pair returns segments of at most limit words a side, which cover the pair in
// order. Only a segment with a single word on one side may be longer on the other.
func Pair(source, target Side, links []align.Link, limit int) []Segment {
	s := splitter{sourceCosts: source.costs(), targetCosts: target.costs(), links: links, limit: limit}
	s.split(Segment{Span{0, len(source.Words)}, Span{0, len(target.Words)}})
	return s.segments
}

type splitter struct {
	sourceCosts, targetCosts []float64
	links                    []align.Link
	limit                    int
	segments                 []Segment
}

func (s *splitter) split(whole Segment) {
	source, target := whole.Source, whole.Target
	if max(source.Len(), target.Len()) <= s.limit || min(source.Len(), target.Len()) < 2 {
		s.segments = append(s.segments, whole)
		return
	}
	i, j := s.bestCut(whole)
	s.split(Segment{Span{source.From, source.From + i}, Span{target.From, target.From + j}})
	s.split(Segment{Span{source.From + i, source.To}, Span{target.From + j, target.To}})
}

// bestCut returns how many source and target words go to the first half. It tries
// the places just before and after each link, and else takes the middle.
func (s *splitter) bestCut(whole Segment) (bestI, bestJ int) {
	n, m := whole.Source.Len(), whole.Target.Len()
	targetsOf := make([][]int, n)
	all := newCounter(m)
	passed := newCounter(m)
	for _, l := range whole.Links(s.links) {
		targetsOf[l.Source] = append(targetsOf[l.Source], int(l.Target))
		all.add(int(l.Target))
	}
	bestI, bestJ = n/2, m/2
	least := math.Inf(1)
	try := func(i, j int) {
		share := float64(i) / float64(n)
		if m > n {
			share = float64(j) / float64(m)
		}
		if j < 1 || j >= m || min(share, 1-share) < 1.0/leastShare {
			return
		}
		crossing := passed.below(m) + all.below(j) - 2*passed.below(j)
		cost := float64(crossing) + s.sourceCosts[whole.Source.From+i] + s.targetCosts[whole.Target.From+j]
		cost += imbalanceCost * math.Abs(1-2*share)
		if slices.Contains(targetsOf[i-1], j-1) && slices.Contains(targetsOf[i], j) {
			cost -= neighbourGain
		}
		if cost < least {
			bestI, bestJ, least = i, j, cost
		}
	}
	for i := 1; i < n; i++ {
		for _, j := range targetsOf[i-1] {
			passed.add(j)
		}
		for _, j := range targetsOf[i-1] {
			try(i, j+1)
		}
		for _, j := range targetsOf[i] {
			try(i, j)
		}
	}
	return bestI, bestJ
}

// counter counts the positions that it was given below any other. It is a binary
// indexed tree (Fenwick 1994).
type counter []int

func newCounter(positions int) counter { return make(counter, positions+1) }

func (c counter) add(position int) {
	for i := position + 1; i < len(c); i += i & -i {
		c[i]++
	}
}

func (c counter) below(position int) (n int) {
	for i := position; i > 0; i -= i & -i {
		n += c[i]
	}
	return n
}
