package psdig

import (
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// Pair is a sentence pair under one word alignment.
type Pair struct {
	Source *heads.Sentence
	// Target is nil if the target is text, which only [NGrams] takes.
	Target      *heads.Sentence
	TargetWords int
	Links       []align.Link
}

// Limits bounds the pairs of elementary trees. None may be 0.
type Limits struct {
	Size  int     // words on either side
	Ratio float64 // of the larger side to the smaller
	Count int     // pairs that are rooted at one pair of words
}

func (l Limits) admit(source, target int) bool {
	larger := max(source, target)
	smaller := min(source, target)
	return larger <= l.Size && float64(larger) <= l.Ratio*float64(smaller)
}

// Visitor takes a pair of elementary trees as the sorted positions of their words.
// The slices are valid during the call.
type Visitor func(source, target []int)

// linkCounts counts the links between any two stretches of words in constant time.
type linkCounts struct {
	width  int
	before []int32 // [i*width+j]: the links from before word i to before word j
}

func newLinkCounts(p *Pair) linkCounts {
	c := linkCounts{width: p.TargetWords + 1}
	c.before = make([]int32, (len(p.Source.Words)+1)*c.width)
	for _, l := range p.Links {
		c.before[int(l.Source+1)*c.width+int(l.Target+1)] = 1
	}
	for at := c.width; at < len(c.before); at++ {
		if at%c.width > 0 {
			c.before[at] += c.before[at-1] + c.before[at-c.width] - c.before[at-c.width-1]
		}
	}
	return c
}

// span is a half-open range of words.
type span struct{ from, to int }

func (c linkCounts) between(source, target span) int {
	top, bottom := c.before[source.from*c.width:], c.before[source.to*c.width:]
	return int(bottom[target.to] - bottom[target.from] - top[target.to] + top[target.from])
}

// touching returns the links of a source stretch plus those of a target stretch.
func (c linkCounts) touching(source, target span) int {
	return c.between(source, span{0, c.width - 1}) + c.between(span{0, len(c.before)/c.width - 1}, target)
}
