package tree_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// randomDependencies has few relations, so that marks need their counts.
func randomDependencies(r *rand.Rand) tree.Dependencies {
	d := make(tree.Dependencies, 1+r.IntN(10))
	order := r.Perm(len(d))
	for n, i := range order {
		d[i] = tree.Dependency{Word: tree.Symbol{Label: fmt.Sprint(i), Word: true}, Tag: "T", Head: -1, Relation: []string{"a", "b", "hd"}[r.IntN(3)]}
		if n > 0 && r.IntN(10) > 0 {
			d[i].Head = order[r.IntN(n)]
		}
	}
	return d
}

func headsOf(d tree.Dependencies) []int {
	heads := make([]int, len(d))
	for i := range d {
		heads[i] = d[i].Head
	}
	return heads
}

// liftByDefinition raises arcs a step at a time, those of the deepest heads
// first, while they span a word that their head does not dominate.
func liftByDefinition(heads []int) []int {
	ancestors := func(i int) (path []int) {
		for ; i >= 0; i = heads[i] {
			path = append(path, i)
		}
		return path
	}
	for {
		deepest, depth := -1, 0
		for i, h := range heads {
			for j := min(i, h) + 1; h >= 0 && j < max(i, h); j++ {
				if !slices.Contains(ancestors(j), h) && len(ancestors(h)) > depth {
					deepest, depth = i, len(ancestors(h))
				}
			}
		}
		if deepest < 0 {
			return heads
		}
		heads[deepest] = heads[heads[deepest]]
	}
}

func TestLiftingFollowsTheDefinitionAndIsUndone(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	crossing := 0
	for range 5000 {
		d := randomDependencies(r)
		built, err := d.Tree()
		if err != nil {
			t.Fatal(err)
		}
		lifted := built.Dependencies()
		if got, want := headsOf(lifted), liftByDefinition(headsOf(d)); !slices.Equal(got, want) {
			t.Fatalf("%v is lifted to %v, want %v", headsOf(d), got, want)
		}
		if got := lifted.Lowered(); !reflect.DeepEqual(got, d) {
			t.Fatalf("%v comes back as %v", d, got)
		}
		if !slices.Equal(headsOf(lifted), headsOf(d)) {
			crossing++
		}
	}
	if crossing < 2000 {
		t.Errorf("only %d cases have crossing arcs", crossing)
	}
}

// A decoder may put any mark anywhere.
func TestLoweringAlwaysGivesATree(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 5000 {
		d := randomDependencies(r)
		for i := range d {
			d[i].Relation += []string{"", "↑a", "↑b↑2", "↑c", "↑a↑x"}[r.IntN(5)]
		}
		lowered := d.Lowered()
		if _, err := lowered.Tree(); err != nil || strings.Contains(fmt.Sprint(lowered), "↑") {
			t.Fatalf("%v is lowered to %v: %v", d, lowered, err)
		}
	}
}

func TestAnyTreeHasDependencies(t *testing.T) {
	node, word := tree.NewNode, tree.NewWord
	role := func(role string, t *tree.Tree) *tree.Tree { t.Role = role; return t }
	added := node("S'", role("hd", node("V", word("b"))), node("N", word("c")))
	added.Added = true
	for want, built := range map[string]*tree.Tree{
		"":                                   node("S", node("NP")),
		"a/X/-1/root":                        word("a"),
		"a/X/-1/root b/X/0/dep":              node("S", word("a"), node("NP"), word("b")),
		"a/DT/1/dep b/NN/2/dep c/VB/-1/root": node("S", node("NP", node("DT", word("a")), node("NN", word("b"))), node("VP", node("VB", word("c")))),
		"a/N/1/obj b/V/-1/root c/V/1/dep":    node("VP", role("obj", node("N", word("a"))), role("hd", node("V", word("b"))), role("hd", node("V", word("c")))),
		"a/N/1/dep b/V/-1/root c/N/1/dep":    node("S", node("N", word("a")), added),
	} {
		var got []string
		for _, d := range built.Dependencies() {
			got = append(got, fmt.Sprintf("%s/%s/%d/%s", d.Word.Label, d.Tag, d.Head, d.Relation))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}
