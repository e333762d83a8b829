package learn

import (
	"context"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() {
	register(tables.Orientation, learner{auxiliary: true, run: learnOrientation, finish: finishOrientation})
}

// cornerWord is a word at one of the [tables.Corners] of a join.
type cornerWord struct {
	corner int
	form   string
}

// The outcomes of a join.
const (
	straight = iota
	inverted
)

var orientations = []string{straight: "straight", inverted: "inverted"}

// learnOrientation counts the joins of the corpus: pairs of neighbouring blocks
// that make a block.
func learnOrientation(_ context.Context, j *job) error {
	var seen outcomes[cornerWord]
	j.eachPair(func() pairWorker {
		tally := seen.newTally()
		return func(p *Pair, _ int, _ *count.Sink) {
			words := p.sourceWords()
			for _, a := range p.Alignments {
				b := newBlocks(a.Links, len(words), len(p.Words), j.options.Spans)
				for cut := 1; cut < len(words); cut++ {
					tallyJoins(tally, &b, words, cut, a.Weight)
				}
			}
		}
	})
	j.afterPairs(func() {
		out := j.sink()
		seen.each(func(c cornerWord, counts *outcomeCounts) {
			for outcome, name := range orientations {
				counts.add(out, outcome, transducer.Rule{
					Table: tables.Orientation, Source: tables.OrientationKey(c.corner, c.form), Target: [][]transducer.Item{{{Label: name}}},
				})
			}
		})
	})
	return nil
}

// tallyJoins shares a weight among the joins at one cut. Monotone text has many
// at each, and would otherwise drown the inversions.
func tallyJoins(tally outcomeTally[cornerWord], b *blocks, words []string, cut int, weight float64) {
	type join struct{ from, to, outcome int }
	joins := make([]join, 0, 32)
	for from := max(0, cut+1-b.width); from < cut; from++ {
		left, ok := b.target(from, cut)
		for to := cut + 1; ok && to <= min(len(words), from+b.width); to++ {
			right, rightOK := b.target(cut, to)
			if _, whole := b.target(from, to); !whole || !rightOK {
				continue
			}
			if left.from < right.from {
				joins = append(joins, join{from, to, straight})
			} else {
				joins = append(joins, join{from, to, inverted})
			}
		}
	}
	for _, j := range joins {
		for corner, position := range tables.CornersOf(j.from, cut, j.to) {
			tally.add(cornerWord{corner, words[position]}, j.outcome, weight/float64(len(joins)))
		}
	}
}

// finishOrientation keeps one rule of a word, as the other follows from it.
func finishOrientation(rule *transducer.Rule, seen count.Seen) (keep bool) {
	scoreOutcome(rule, seen, rule.Source[0].Label, float64(len(orientations)))
	return rule.Target[0][0].Label == orientations[inverted]
}
