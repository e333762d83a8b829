package grammar

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// randomGrammar is acyclic, with chain rules and trees that divide in several ways.
func randomGrammar(dice *rand.Rand) *rtg.Grammar {
	const states = 3
	var right func(state, depth int) string
	right = func(state, depth int) string {
		switch roll := dice.IntN(6); {
		case roll < 3 && state+1 < states:
			return fmt.Sprint("q", state+1+dice.IntN(states-state-1))
		case roll == 3 && depth < 2:
			return "F(" + right(state, depth+1) + ")"
		case roll == 4 && depth < 1:
			return "F(" + right(state, depth+1) + " " + right(state, depth+1) + ")"
		}
		return "a"
	}
	text := "q0\n"
	for i := range 3 * states {
		text += fmt.Sprintf("q%d -> %s # %d\n", i/3, right(i/3, 0), dice.IntN(9))
	}
	return must.Get(rtg.Read(strings.NewReader(text), "grammar", rtg.Costs))
}

// bestByTree exhausts a list, and returns its length and each tree's first score.
func bestByTree(t *testing.T, g *rtg.Grammar, l *kbest.Lister, root rtg.NodeID) (n int, best map[string]float64) {
	best = map[string]float64{}
	for last := math.Inf(1); ; n++ {
		score, ok := l.Score(root, n)
		if !ok {
			return n, best
		}
		if score > last {
			t.Fatalf("%v follows %v", score, last)
		}
		tree := describeDerivation(g, l.Append(nil, root, n), score, rtg.Costs).Tree
		if _, seen := best[tree]; !seen {
			best[tree] = score
		}
		last = score
	}
}

func TestDistinctTreesAreThoseOfAllDerivations(t *testing.T) {
	dice, ambiguous := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		g := randomGrammar(dice)
		var l kbest.Lister
		derivations, want := bestByTree(t, g, &l, listDerivations(&l, g, must.Get(g.Best())))
		root, ok := listTrees(&l, g)
		if !ok {
			t.Fatal("found a cycle")
		}
		if n, got := bestByTree(t, g, &l, root); n != len(want) || !maps.Equal(got, want) {
			t.Fatalf("got %d trees %v, want %v", n, got, want)
		}
		if derivations > len(want) {
			ambiguous++
		}
	}
	if ambiguous < 100 {
		t.Errorf("only %d grammars were ambiguous", ambiguous)
	}
}

func TestDistinctTreesPassOverMillionsOfRepeats(t *testing.T) {
	text := "q0\nq0 -> last # 99\nq30 -> a # 0\n"
	for i := range 30 {
		text += fmt.Sprintf("q%d -> F(q%d) # 1\nq%[1]d -> F(q%d) # 2\n", i, i+1)
	}
	g := must.Get(rtg.Read(strings.NewReader(text), "grammar", rtg.Costs))
	var l kbest.Lister
	root, _ := listTrees(&l, g)
	if n, best := bestByTree(t, g, &l, root); n != 2 || best["last"] != -99 {
		t.Errorf("got %d trees %v", n, best)
	}
}
