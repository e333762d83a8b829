package learn

import (
	"context"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() { register(tables.Order, learner{auxiliary: true, run: learnOrder, finish: finishOrder}) }

// learnOrder counts how often the two children of a node of the binarised source
// swap, which is when the centres of their links do.
func learnOrder(_ context.Context, j *job) error {
	var seen outcomes[tables.Sisters]
	j.eachPair(func() pairWorker {
		tally := seen.newTally()
		return func(p *Pair, _ int, _ *count.Sink) {
			source := j.binarized(p)
			for _, a := range p.Alignments {
				tallySwaps(tally, source, a)
			}
		}
	})
	j.afterPairs(func() {
		out := j.sink()
		seen.each(func(s tables.Sisters, counts *outcomeCounts) {
			for _, context := range []tables.Sisters{s, s.Coarse()} {
				for outcome, swapped := range []bool{false, true} {
					counts.add(out, outcome, transducer.Rule{Table: tables.Order, Source: context.Key(), Target: context.Target(swapped)})
				}
			}
		})
	})
	return nil
}

func tallySwaps(tally outcomeTally[tables.Sisters], source *tree.Forest, a Alignment) {
	g := source.Graph()
	centres := newCentres(a.Links, int(source.Node(source.Root()).To))
	for n := range source.Root() + 1 {
		for e, end := g.Edges(n); e < end; e++ {
			children := g.Tails(e)
			if len(children) != 2 {
				continue
			}
			left, right := source.Node(children[0]), source.Node(children[1])
			l, leftLinked := centres.of(left)
			r, rightLinked := centres.of(right)
			if leftLinked && rightLinked && l != r {
				outcome := 0
				if l > r {
					outcome = 1
				}
				tally.add(tables.NewSisters(source.Node(n), left, right), outcome, a.Weight)
			}
		}
	}
}

func finishOrder(rule *transducer.Rule, seen count.Seen) (keep bool) {
	p, _ := scoreOutcome(rule, seen, tables.OrderFeature, 2)
	if items := rule.Target[0]; items[len(items)-1].Var == 0 {
		rule.Features = append(rule.Features, transducer.Feature{Name: tables.SwapFeature, Value: 1})
	}
	return p >= rarestOutcome
}
