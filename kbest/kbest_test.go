package kbest_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// above returns the scores of all derivations of n that reach the floor. No
// weight is above -1, so even a cyclic graph has few.
func above(g *rtg.Graph, weights []kbest.Weight, n rtg.NodeID, floor float64) (all []float64) {
	for e, end := g.Edges(n); e < end; e++ {
		for _, choice := range weights[e].Choices {
			partial := []float64{weights[e].Score + choice.Score}
			if partial[0] < floor {
				continue
			}
			for _, t := range g.Tails(e) {
				var longer []float64
				for _, p := range partial {
					for _, s := range above(g, weights, t, floor-p) {
						longer = append(longer, p+s)
					}
				}
				partial = longer
			}
			all = append(all, partial...)
		}
	}
	return all
}

func TestCyclicEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const nodes, floor = 3, -7.0
	listed := 0
	for range 2000 {
		var g rtg.Graph
		var weights []kbest.Weight
		var best []float64
		for range nodes {
			for range 1 + random.IntN(3) {
				var tails []rtg.NodeID
				for range random.IntN(3) {
					tails = append(tails, rtg.NodeID(random.IntN(nodes)))
				}
				g.AddEdge(tails...)
				choices := []kbest.Choice{{}, {Score: -float64(random.IntN(3)), ID: 1}}
				weights = append(weights, kbest.Weight{Score: -1 - float64(random.IntN(3))/2, Choices: choices[:1+random.IntN(2)]})
				best = append(best, weights[len(weights)-1].Score)
			}
			g.AddNode()
		}
		want := above(&g, weights, 0, floor)
		slices.Sort(want)
		slices.Reverse(want)
		seeds, err := rtg.BestDerivations(&g, best, 0)
		if err != nil {
			if len(want) > 0 {
				t.Fatal(err)
			}
			continue
		}
		var l kbest.Lister
		l.ResetCyclic(&g, weights, seeds.Edges)
		seen := map[string]bool{}
		for rank, w := range want {
			d := fmt.Sprint(l.Append(nil, 0, rank))
			if got, ok := l.Score(0, rank); !ok || math.Abs(got-w) > 1e-9 || seen[d] {
				t.Fatalf("rank %d is %s with score %v, want a new derivation with %v", rank, d, got, w)
			}
			seen[d] = true
		}
		if got, ok := l.Score(0, len(want)); ok && got >= floor {
			t.Fatalf("found a derivation with score %v beyond the %d that exist", got, len(want))
		}
		listed += len(want)
	}
	if listed < 10_000 {
		t.Errorf("only %d derivations were compared", listed)
	}
}

func Example() {
	var g rtg.Graph
	g.AddEdge()
	word := g.AddNode()
	g.AddEdge(word, word)
	pair := g.AddNode()
	weights := []kbest.Weight{
		{Choices: []kbest.Choice{{Score: -1, ID: 'a'}, {Score: -3, ID: 'b'}}},
		{Score: -0.5, Choices: []kbest.Choice{{ID: '+'}}},
	}

	var l kbest.Lister
	l.Reset(&g, weights, nil)
	for rank := 0; ; rank++ {
		score, ok := l.Score(pair, rank)
		if !ok {
			break
		}
		for _, step := range l.Append(nil, pair, rank) {
			fmt.Printf("%c ", step.Choice)
		}
		fmt.Println(score)
	}
	// Output:
	// + a a -2.5
	// + a b -4.5
	// + b a -4.5
	// + b b -6.5
}
