package psdig

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// sentence makes a tree from the head of each word, lifting arcs that cross.
func sentence(t *testing.T, governors ...int) *heads.Sentence {
	t.Helper()
	words := make(tree.Dependencies, len(governors))
	for i, head := range governors {
		words[i] = tree.Dependency{Word: tree.Symbol{Label: fmt.Sprint("w", i)}, Tag: "T", Relation: "r", Head: head}
	}
	whole, err := words.Tree()
	if err != nil {
		t.Fatal(err)
	}
	s, ok := heads.NewSentence(whole.Forest())
	if !ok {
		t.Fatal("no dependency tree")
	}
	return s
}

func randomPair(t *testing.T, r *rand.Rand) *Pair {
	side := func() *heads.Sentence {
		order := r.Perm(1 + r.IntN(7))
		governors := slices.Repeat([]int{-1}, len(order))
		for k := 1; k < len(order); k++ {
			governors[order[k]] = order[r.IntN(k)]
		}
		return sentence(t, governors...)
	}
	p := &Pair{Source: side(), Target: side()}
	p.TargetWords = len(p.Target.Words)
	for i := range p.Source.Words {
		for j := range p.TargetWords {
			if r.IntN(p.TargetWords+1) == 0 {
				p.Links = append(p.Links, align.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
	return p
}

type pairSet map[string]int

func (s pairSet) visit(source, target []int) { s[fmt.Sprint(source, target)]++ }

// fragment returns the words that stay with root when the tree is cut above some words.
func fragment(s *heads.Sentence, root int, cut func(int) bool) (words []int) {
	for i := range s.Words {
		at := i
		for at != root && at >= 0 && !cut(at) {
			at = s.Words[at].Head
		}
		if at == root {
			words = append(words, i)
		}
	}
	return words
}

func TestExhaustiveEqualsAllCombinationsOfCuts(t *testing.T) {
	found := 0
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 2))
		p, limits := randomPair(t, r), Limits{Size: 2 + r.IntN(6), Ratio: 1 + 3*r.Float64(), Count: 1024}
		cuts := []Cut{{Source: p.Source.Roots[0], Target: p.Target.Roots[0]}}
		for range 12 {
			c := Cut{Source: r.IntN(len(p.Source.Words)), Target: r.IntN(p.TargetWords)}
			if !slices.ContainsFunc(cuts, func(o Cut) bool { return o.Source == c.Source || o.Target == c.Target }) {
				cuts = append(cuts, c)
			}
		}
		want, got := pairSet{}, pairSet{}
		for mask := range 1 << len(cuts) {
			on := func(k int) bool { return k >= 0 && mask>>k&1 == 1 }
			for k, root := range cuts {
				source := fragment(p.Source, root.Source, func(i int) bool { return on(slices.IndexFunc(cuts, func(c Cut) bool { return c.Source == i })) })
				target := fragment(p.Target, root.Target, func(j int) bool { return on(slices.IndexFunc(cuts, func(c Cut) bool { return c.Target == j })) })
				straddles := func(c Cut) bool { return slices.Contains(source, c.Source) != slices.Contains(target, c.Target) }
				if on(k) && limits.admit(len(source), len(target)) && !slices.ContainsFunc(cuts, straddles) {
					want[fmt.Sprint(source, target)] = 1
				}
			}
		}
		Exhaustive(p, cuts[r.IntN(2):], limits, got.visit)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d, -want +got:\n%s", seed, diff)
		}
		found += len(got)
	}
	if found < 1000 {
		t.Errorf("only %d pairs were compared", found)
	}
}

func TestTooManyPairsCutAtTheSurestWords(t *testing.T) {
	star := sentence(t, -1, 0, 0, 0, 0)
	cuts := []Cut{{Source: 0, Target: 0}, {Source: 3, Target: 3}, {Source: 1, Target: 1}, {Source: 4, Target: 4}, {Source: 2, Target: 2}}
	var got []string
	Exhaustive(&Pair{Source: star, Target: star, TargetWords: 5}, cuts, Limits{Size: 7, Ratio: 4, Count: 4}, func(source, _ []int) {
		if source[0] == 0 {
			got = append(got, fmt.Sprint(source))
		}
	})
	if want := []string{"[0]", "[0 4]", "[0 2]", "[0 2 4]"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// treelets lists the n-grams in which one word has all others below it.
func treelets(s *heads.Sentence) (all [][]int) {
	for from := range s.Words {
		var words []int
		for to := from; to < len(s.Words); to++ {
			words = append(words, to)
			outside := func(i int) bool { return i < from || i > to }
			if slices.ContainsFunc(words, func(root int) bool { return slices.Equal(fragment(s, root, outside), words) }) {
				all = append(all, slices.Clone(words))
			}
		}
	}
	return all
}

func TestNGramsEqualBruteForce(t *testing.T) {
	found := 0
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 3))
		p, limits := randomPair(t, r), Limits{Size: 1 + r.IntN(6), Ratio: 1 + 3*r.Float64()}
		want, got := pairSet{}, pairSet{}
		for _, source := range treelets(p.Source) {
			for _, target := range treelets(p.Target) {
				inside := func(l align.Link) bool { return slices.Contains(source, int(l.Source)) }
				leaves := func(l align.Link) bool { return inside(l) != slices.Contains(target, int(l.Target)) }
				if slices.ContainsFunc(p.Links, inside) && !slices.ContainsFunc(p.Links, leaves) && limits.admit(len(source), len(target)) {
					want.visit(source, target)
				}
			}
		}
		NGrams(p, limits, got.visit)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d, -want +got:\n%s", seed, diff)
		}
		found += len(got)
	}
	if found < 500 {
		t.Errorf("only %d pairs were compared", found)
	}
}

func TestHeuristicsCountLinksInsideAndOutside(t *testing.T) {
	// Word 3 heads word 2 on both sides. Two links join those subtrees, two join the
	// rest, and one goes astray.
	both := sentence(t, 1, -1, 3, 1)
	links, _, _ := align.ParseLinks([]byte("0-0 1-1 2-1 2-2 3-3"))
	p := &Pair{Source: both, Target: both, TargetWords: 4, Links: links}
	var s Statistics
	s.Add(p)
	s.Finish()
	got := map[[2]int]Vector{}
	s.Each(p, func(i, j int, h *Vector) { got[[2]int{i, j}] = *h })
	for pair, want := range map[[2]int]Vector{
		{3, 3}: {1, 2.0 / 3, 2.0 / 3, math.Ln2, 0, 1, 1, 1},
		{2, 2}: {1, 0.5, 0.75, math.Ln2, math.Ln2, 1, 0.5, 1},
		{0, 2}: {1, 0, 0.6, math.Log(3), 0, 1, 0, 0},
	} {
		if diff := cmp.Diff(want, got[pair], cmp.Comparer(func(a, b float64) bool { return math.Abs(a-b) < 1e-12 })); diff != "" {
			t.Errorf("words %v, -want +got:\n%s", pair, diff)
		}
	}
}

func TestFitRecoversCoefficients(t *testing.T) {
	r, truth := rand.New(rand.NewPCG(1, 4)), Vector{-1, 2, -2, 0.5, 0, 1, -0.5, 3}
	examples := make([]Example, 20000)
	for i := range examples {
		h := &examples[i].Heuristics
		for k := range h {
			h[k] = r.NormFloat64()
		}
		h[bias] = 1
		examples[i].Linked = r.Float64() < Probability(&truth, h)
	}
	got, err := Fit(context.Background(), examples)
	if diff := cmp.Diff(truth, got, cmp.Comparer(func(a, b float64) bool { return math.Abs(a-b) < 0.15 })); err != nil || diff != "" {
		t.Fatalf("%v, -want +got:\n%s", err, diff)
	}
	threshold, best := BestThreshold(&got, examples)
	measure := func(threshold float64) float64 {
		var right, all float64
		for i := range examples {
			for _, counts := range []bool{examples[i].Linked, Probability(&got, &examples[i].Heuristics) > threshold} {
				if counts {
					all++
				}
			}
			if examples[i].Linked && Probability(&got, &examples[i].Heuristics) > threshold {
				right++
			}
		}
		return 2 * right / all
	}
	if measure(threshold) != best || measure(0.3) > best || measure(0.5) > best {
		t.Errorf("threshold %v gives %v, claimed to be %v and the best", threshold, measure(threshold), best)
	}
}
