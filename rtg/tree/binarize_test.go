package tree_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// bracketings lists every tree below n.
func bracketings(f *tree.Forest, n tree.NodeID) []string {
	node := f.Node(n)
	if node.Word {
		return []string{node.Label}
	}
	var all []string
	for e, end := f.Graph().Edges(n); e < end; e++ {
		partial := []string{"(" + node.Label}
		for _, c := range f.Graph().Tails(e) {
			var longer []string
			for _, child := range bracketings(f, c) {
				for _, p := range partial {
					longer = append(longer, p+" "+child)
				}
			}
			partial = longer
		}
		for _, p := range partial {
			all = append(all, p+")")
		}
	}
	return all
}

func flatPhrase(words, head string) *tree.Forest {
	phrase := tree.NewNode("X")
	for _, form := range strings.Fields(words) {
		w := tree.NewWord(form)
		if form == head {
			w.Role = tree.HeadRole
		}
		phrase.Children = append(phrase.Children, w)
	}
	return phrase.Forest()
}

func TestBinarize(t *testing.T) {
	for how, want := range map[tree.Binarization]string{
		tree.None:  "(X a b c d e)",
		tree.Left:  "(X (X' (X' (X' a b) c) d) e)",
		tree.Right: "(X a (X' b (X' c (X' d e))))",
		tree.Head:  "(X a (X' b (X' (X' c d) e)))",
	} {
		f := tree.Binarize(flatPhrase("a b c d e", "c"), how)
		if diff := cmp.Diff([]string{want}, bracketings(f, f.Root())); diff != "" {
			t.Errorf("%s: %s", how, diff)
		}
	}
}

func TestBinarizeAllPacksEachTreeOnce(t *testing.T) {
	catalan := []int{1, 1, 2, 5, 14, 42, 132}
	for i, want := range catalan {
		n := i + 1
		f := tree.Binarize(flatPhrase("a b c d e f g"[:2*n-1], ""), tree.All)
		trees := bracketings(f, f.Root())
		slices.Sort(trees)
		if len(trees) != want || len(slices.Compact(trees)) != want {
			t.Errorf("%d children: %d trees, want %d distinct ones", n, len(trees), want)
		}
		if got, want := f.Graph().NumNodes(), n+max(1, n*(n-1)/2); got != want {
			t.Errorf("%d children: %d nodes, want %d", n, got, want)
		}
	}
}
