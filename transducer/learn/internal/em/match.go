package em

import (
	"cmp"
	"iter"
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// choice is the last link of a partial matching: the partner of one source
// frontier. Earlier links are shared, in builder.partial.
type choice struct {
	previous int
	partner  int32 // a target frontier, or None
	score    int
}

// matchings yields up to Beam ways to match the frontiers of c that score threshold
// or more, each as the tails of an edge with its score. The tails are valid
// until the next is yielded.
//
// Two treelets with d frontiers have more than d! matchings, so this is a beam
// search, which takes the source frontiers from left to right.
func (b *builder) matchings(c *candidate, threshold int) iter.Seq2[[]cellID, int] {
	b.partial = append(b.partial[:0], choice{previous: -1, partner: deptree.None, score: c.kept})
	beam := 0 // where the choices for the last frontier start
	ahead := b.source.bound(c.source.frontiers)
	for _, f := range c.source.frontiers {
		ahead -= b.source.best[f]
		end := len(b.partial)
		for at := beam; at < end; at++ {
			b.extend(at, f, c.target.frontiers, threshold-ahead)
		}
		beam = end
		slices.SortStableFunc(b.partial[beam:], func(x, y choice) int { return cmp.Compare(y.score, x.score) })
		b.partial = b.partial[:beam+min(b.Beam, len(b.partial)-beam)]
	}
	return func(yield func([]cellID, int) bool) {
		var tails []cellID
		for at := beam; at < len(b.partial); at++ {
			tails = b.appendTails(tails[:0], c, at)
			// A bare frontier stands for a subtree that is still to be translated.
			noneMatched := len(tails) == len(c.source.frontiers)+len(c.target.frontiers)
			if noneMatched && (c.source.bare() || c.target.bare()) {
				continue
			}
			if !yield(tails, b.partial[at].score) {
				return
			}
		}
	}
}

// extend adds each way to go on from a partial matching with source frontier f
// that scores threshold or more.
func (b *builder) extend(at int, f int32, targets []int32, threshold int) {
	score := b.partial[at].score
	for _, t := range targets {
		if cell := b.paired[f][t]; cell != 0 && score+b.score[cell] >= threshold && !b.taken(at, t) {
			b.partial = append(b.partial, choice{at, t, score + b.score[cell]})
		}
	}
	if score >= threshold {
		b.partial = append(b.partial, choice{at, deptree.None, score})
	}
}

// taken reports whether a partial matching has a partner for target frontier t.
func (b *builder) taken(at int, t int32) bool {
	for ; at >= 0; at = b.partial[at].previous {
		if b.partial[at].partner == t {
			return true
		}
	}
	return false
}

// appendTails lists the cells of a whole matching: one for each source
// frontier, and then one for each target frontier that is left over.
func (b *builder) appendTails(tails []cellID, c *candidate, last int) []cellID {
	at := last
	for _, f := range slices.Backward(c.source.frontiers) {
		if t := b.partial[at].partner; t == deptree.None {
			tails = append(tails, b.source.null[f])
		} else {
			tails = append(tails, b.paired[f][t])
		}
		at = b.partial[at].previous
	}
	slices.Reverse(tails)
	for _, t := range c.target.frontiers {
		if !b.taken(last, t) {
			tails = append(tails, b.target.null[t])
		}
	}
	return tails
}
