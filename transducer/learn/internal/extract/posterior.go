package extract

import (
	"math"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

type edgeID = rtg.EdgeID

// weighForest prepares the fractional counts of Mi and Huang (2008). They give
// a fragment outside(root) × its edges × inside(frontiers) / inside(forest).
// Here that is rewritten as the posterior of the root times the probability of
// each edge given its head, a product that only falls as a fragment grows, so
// that an unlikely one can be given up early.
func (x *Extractor) weighForest() {
	g := x.source.Graph()
	x.choice = zeroed(x.choice, g.NumEdges())
	for n := range tree.NodeID(len(x.nodes)) {
		if !x.source.Node(n).Word {
			x.weighEdges(n)
		}
	}
	root := &x.nodes[x.source.Root()]
	root.posterior, root.onBest = 1, true
	for n := x.source.Root(); n >= 0; n-- {
		at := &x.nodes[n]
		for e, end := g.Edges(n); e < end; e++ {
			for _, t := range g.Tails(e) {
				x.nodes[t].posterior += at.posterior * x.choice[e]
				x.nodes[t].onBest = x.nodes[t].onBest || at.onBest && e == at.best
			}
		}
	}
}

// weighEdges computes the inside score of n and the shares of its edges.
func (x *Extractor) weighEdges(n tree.NodeID) {
	g, at := x.source.Graph(), &x.nodes[n]
	first, end := g.Edges(n)
	var penalty float64
	if at.rank == 0 && x.source.Node(n).Added {
		penalty = x.config.Agreement
	}
	highest := math.Inf(-1)
	for e := first; e < end; e++ {
		// The floor keeps an impossible edge from making the sums undefined.
		inside := max(x.source.Score(e), -1e6)*x.config.ParseScale - penalty
		viterbi := inside
		for _, t := range g.Tails(e) {
			inside += x.nodes[t].inside
			viterbi += x.nodes[t].viterbi
		}
		if e == first || viterbi > at.viterbi {
			at.best, at.viterbi = e, viterbi
		}
		x.choice[e], highest = inside, max(highest, inside)
	}
	if end-first == 1 {
		at.inside, x.choice[first] = highest, 1
		return
	}
	var sum float64
	for e := first; e < end; e++ {
		x.choice[e] = math.Exp(x.choice[e] - highest)
		sum += x.choice[e]
	}
	for e := first; e < end; e++ {
		x.choice[e] /= sum
	}
	at.inside = highest + math.Log(sum)
}
