package spanning

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// isTree reports whether every node reaches the root, and just one at once.
func isTree(heads []int) bool {
	roots := 0
	for start := 1; start < len(heads); start++ {
		node := start
		for hops := 0; node != 0 && hops < len(heads); hops++ {
			node = heads[node]
		}
		if node != 0 {
			return false
		}
		if heads[start] == 0 {
			roots++
		}
	}
	return roots == 1
}

func scoreOf(g Graph, heads []int) (sum float64) {
	for node := 1; node < len(g); node++ {
		sum += float64(g[node][heads[node]])
	}
	return sum
}

// allScores tries every choice of heads for the nodes that have none yet.
func allScores(g Graph, heads []int) (scores []float64) {
	if len(heads) == len(g) {
		if isTree(heads) {
			return []float64{scoreOf(g, heads)}
		}
		return nil
	}
	for head := range g {
		scores = append(scores, allScores(g, append(heads, head))...)
	}
	return scores
}

func TestKBestAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		g := make(Graph, 2+trial%6)
		levels := []int{3, 1000}[trial/6%2] // few levels make many ties
		for node := range g {
			for range g {
				g[node] = append(g[node], -float32(random.IntN(levels))/8)
			}
		}
		want := allScores(g, []int{-1})
		slices.Sort(want)
		slices.Reverse(want)
		const k = 80
		var got []float64
		seen := map[string]bool{}
		for _, tree := range KBest(g, k) {
			if !isTree(tree.Heads) || seen[fmt.Sprint(tree.Heads)] || tree.Score != scoreOf(g, tree.Heads) {
				t.Fatalf("%v: %v is no tree, is listed twice or has another score", g, tree)
			}
			seen[fmt.Sprint(tree.Heads)], got = true, append(got, tree.Score)
		}
		if want = want[:min(k, len(want))]; !slices.Equal(got, want) {
			t.Fatalf("%v:\ngot  %v\nwant %v", g, got, want)
		}
	}
}
