package forest_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
)

// derivation is the log weight of a derivation, and how often it uses each node.
type derivation struct {
	weight float64
	uses   [6]float64
}

func enumerate(g *rtg.Graph, weights []float64, n rtg.NodeID) (all []derivation) {
	for e, end := g.Edges(n); e < end; e++ {
		partial := []derivation{{weight: weights[e]}}
		partial[0].uses[n] = 1
		for _, t := range g.Tails(e) {
			var longer []derivation
			for _, tail := range enumerate(g, weights, t) {
				for _, d := range partial {
					d.weight += tail.weight
					for i := range d.uses {
						d.uses[i] += tail.uses[i]
					}
					longer = append(longer, d)
				}
			}
			partial = longer
		}
		all = append(all, partial...)
	}
	return all
}

// Inside times outside is the weight of the derivations through a node, counted
// once for each use. The graphs have repeated tails, and nodes with no edges.
func TestInsideOutsideEqualBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var g rtg.Graph
		var weights []float64
		const root = 4
		for n := range root + 1 {
			for range random.IntN(3) + min(random.IntN(8), 1) - n/root*random.IntN(2) {
				var tails []rtg.NodeID
				for range min(n, 1) * random.IntN(3) {
					tails = append(tails, rtg.NodeID(random.IntN(n)/2*2%n))
				}
				g.AddEdge(tails...)
				weights = append(weights, random.NormFloat64())
			}
			g.AddNode()
		}
		weight := func(e rtg.EdgeID) float64 { return weights[e] }
		inside := forest.Inside(&g, rtg.LogSum{}, weight)
		outside := forest.Outside(&g, rtg.LogSum{}, weight, inside)
		all, best := enumerate(&g, weights, root), math.Inf(-1)
		for n := range inside {
			want := 0.0
			for _, d := range all {
				want, best = want+d.uses[n]*math.Exp(d.weight), max(best, d.weight)
			}
			if got := math.Exp(inside[n] + outside[n]); math.Abs(got-want) > 1e-9*max(1, want) {
				t.Fatalf("node %d has weight %v, want %v", n, got, want)
			}
		}
		if got := forest.Inside(&g, rtg.Viterbi{}, weight)[root]; got != best && math.Abs(got-best) > 1e-9 {
			t.Fatalf("the best weight is %v, want %v", got, best)
		}
	}
}

func ExampleInside() {
	// Each node takes the one below it twice, in either of two ways.
	var g rtg.Graph
	g.AddEdge()
	node := g.AddNode()
	for range 7 {
		g.AddEdge(node, node)
		g.AddEdge(node, node)
		node = g.AddNode()
	}
	counts := forest.Inside(&g, rtg.Counting{}, func(rtg.EdgeID) *big.Int { return big.NewInt(1) })
	fmt.Println(counts[node])
	// Output: 170141183460469231731687303715884105728
}
