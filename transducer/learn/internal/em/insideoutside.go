package em

import (
	"math"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
)

// values holds the inside and outside value of each cell, as logarithms.
type values struct {
	graph           *rtg.Graph
	weights         []float64 // per edge
	inside, outside []float64
}

// insideOutside sweeps a chart upwards and then downwards. The order of the
// cells is the paper's "safe order".
func insideOutside(g *rtg.Graph, semiring rtg.Semiring[float64], weights []float64) *values {
	weight := func(e rtg.EdgeID) float64 { return weights[e] }
	inside := forest.Inside(g, semiring, weight)
	return &values{g, weights, inside, forest.Outside(g, semiring, weight, inside)}
}

// total returns the value of the whole chart.
func (v *values) total() float64 { return v.inside[len(v.inside)-1] }

// below returns the inside value of the derivations that start with edge e.
func (v *values) below(e rtg.EdgeID) float64 {
	sum := v.weights[e]
	for _, t := range v.graph.Tails(e) {
		sum += v.inside[t]
	}
	return sum
}

// posteriors returns the expected count of each edge, given summed values.
func (v *values) posteriors() []float64 {
	counts := make([]float64, v.graph.NumEdges())
	for n := range cellID(v.graph.NumNodes()) {
		for e, end := v.graph.Edges(n); e < end; e++ {
			counts[e] = math.Exp(v.outside[n] + v.below(e) - v.total())
		}
	}
	return counts
}

// best returns the first edge of the best derivation of cell n, given Viterbi
// values. Earlier edges win ties.
func (v *values) best(n cellID) rtg.EdgeID {
	best, end := v.graph.Edges(n)
	for e := best + 1; e < end; e++ {
		if v.below(e) > v.below(best) {
			best = e
		}
	}
	return best
}
