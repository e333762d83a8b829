package rtg_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg"
)

// bestUpToHeight returns each node's best score among derivations of a bounded
// height, by the definition alone.
func bestUpToHeight(g *rtg.Graph, weights []float64, height int) []float64 {
	scores := slices.Repeat([]float64{math.Inf(-1)}, g.NumNodes())
	for range height {
		below := slices.Clone(scores)
		for e := range rtg.EdgeID(g.NumEdges()) {
			score := weights[e]
			for _, t := range g.Tails(e) {
				score += below[t]
			}
			scores[g.Head(e)] = max(scores[g.Head(e)], score)
		}
	}
	return scores
}

// randomGraph has whole weights, so that sums are exact and ties are common.
func randomGraph(r *rand.Rand) (*rtg.Graph, []float64) {
	var g rtg.Graph
	var weights []float64
	nodes := 1 + r.IntN(6)
	for range nodes {
		for range r.IntN(4) {
			tails := make([]rtg.NodeID, r.IntN(3))
			for i := range tails {
				tails[i] = rtg.NodeID(r.IntN(nodes))
			}
			g.AddEdge(tails...)
			weights = append(weights, []float64{math.Inf(-1), -5, -4, -3, -2, -1, 0, 0, 1, 3}[r.IntN(10)])
		}
		g.AddNode()
	}
	return &g, weights
}

func TestBestDerivationsEqualTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var empty, gaining, solved int
	for i := range 10000 {
		g, weights := randomGraph(r)
		// Without a gaining cycle, a best derivation repeats no node on a path.
		low, high := bestUpToHeight(g, weights, g.NumNodes()), bestUpToHeight(g, weights, 200)
		best, err := rtg.BestDerivations(g, weights, 0)
		gain, gains := errors.AsType[*rtg.GainError](err)
		switch {
		case math.IsInf(low[0], -1) && errors.Is(err, rtg.ErrEmpty):
			empty++
		case high[0] > low[0] && gains && high[gain.Node] > low[gain.Node]:
			gaining++
		case high[0] == low[0] && err == nil:
			solved++
			checkBackPointers(t, g, weights, best, low, 0, 0)
		default:
			t.Fatalf("case %d: got error %v, but the best is %v, or %v among tall derivations", i, err, low[0], high[0])
		}
	}
	if min(empty, gaining, solved) < 500 {
		t.Errorf("%d empty, %d gaining and %d solved cases are too few of one kind", empty, gaining, solved)
	}
}

func checkBackPointers(t *testing.T, g *rtg.Graph, weights []float64, best *rtg.Best, want []float64, n rtg.NodeID, depth int) {
	if depth > g.NumNodes() {
		t.Fatal("the best edges form a cycle")
	}
	e := best.Edges[n]
	score := weights[e]
	for _, tail := range g.Tails(e) {
		checkBackPointers(t, g, weights, best, want, tail, depth+1)
		score += best.Scores[tail]
	}
	if g.Head(e) != n || score != want[n] || best.Scores[n] != want[n] {
		t.Fatalf("node %d scores %v, and %v by its edge, want %v", n, best.Scores[n], score, want[n])
	}
}

func TestBestOfGrammars(t *testing.T) {
	for text, want := range map[string]string{
		"q\nq -> A(r) # 10\nr -> B(q) # 0.1\nq -> a # 0.3":                            "0.3", // the cycle gains only by rounding
		"q\nq -> a # 0.5\nq -> A(r) # 8\nr -> b # 0.1\nr -> B(q) # 0.01":              "0.8",
		"q\nq -> a # 0.5\nq -> A(up dead)\nup -> B(up) # 2\nup -> b\ndead -> C(dead)": "0.5",
		"q\nq -> A(up)\nup -> B(up) # 2\nup -> b":                                     "no derivation is best: a cycle through state up gains weight each time round",
		"q\nq -> A(q q) # 0.9\nq -> a # 2":                                            "no derivation is best: a cycle through state q gains weight each time round",
		"q\nq -> A(q)\nq -> a # 0":                                                    rtg.ErrEmpty.Error(),
	} {
		g, err := rtg.Read(strings.NewReader(text), "in", rtg.Probabilities)
		if err != nil {
			t.Fatal(err)
		}
		best, err := g.Best()
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%.6g", math.Exp(best.Scores[g.Start()]))
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
