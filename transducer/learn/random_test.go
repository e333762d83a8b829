package learn

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

// dice makes small random pairs, over few symbols so that rules recur.
type dice struct{ *rand.Rand }

func newDice(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 1))} }

func (d dice) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d dice) preterminal() *tree.Tree {
	return tree.NewNode(d.pick("N", "V"), tree.NewWord(d.pick("a", "b", "x0", "|||", "c d")))
}

// phrases returns a phrase tree of n words, with some unary chains.
func (d dice) phrases(n int) *tree.Tree {
	if n == 1 && d.IntN(4) > 0 {
		return d.preterminal()
	}
	t := tree.NewNode(d.pick("S", "P"))
	for left := n; left > 0; {
		size := 1 + d.IntN(left)
		if size == n && n > 1 && d.IntN(4) > 0 {
			size = 1
		}
		t.Children, left = append(t.Children, d.phrases(size)), left-size
	}
	return t
}

// dependencies returns a dependency tree of n words.
func (d dice) dependencies(n int) *tree.Tree { return tree.NewNode("ROOT", d.dependent(n)) }

func (d dice) dependent(n int) *tree.Tree {
	t := d.preterminal()
	if n > 1 {
		head := t
		head.Role, t = tree.HeadRole, tree.NewNode(head.Label+"P")
		for left := n - 1; left > 0; {
			size := 1 + d.IntN(left)
			t.Children, left = append(t.Children, d.dependent(size)), left-size
		}
		t.Children = slices.Insert(t.Children, d.IntN(len(t.Children)+1), head)
	}
	t.Role = d.pick("subj", "obj")
	return t
}

// links returns a sparse alignment, with unlinked words and words of several links.
func (d dice) links(sources, targets int) (links []align.Link) {
	for i := range sources {
		for range []int{0, 1, 1, 1, 1, 2}[d.IntN(6)] {
			j := d.IntN(targets)
			if d.IntN(2) == 0 {
				j = i * targets / sources
			}
			if l := (align.Link{Source: int32(i), Target: int32(j)}); !slices.Contains(links, l) {
				links = append(links, l)
			}
		}
	}
	return links
}

// pair returns two trees of up to so many words, with an alignment.
func (d dice) pair(words int, grow func(dice, int) *tree.Tree) *Pair {
	n, m := 1+d.IntN(words), 1+d.IntN(words)
	return &Pair{Source: grow(d, n).Forest(), Target: grow(d, m), Alignments: []Alignment{{Links: d.links(n, m)}}}
}

func formsOf(t *tree.Tree) (words []string) {
	for _, leaf := range t.Leaves() {
		words = append(words, leaf.Label)
	}
	return words
}

func asText(p *Pair) *Pair {
	return &Pair{Source: p.Source, Words: formsOf(p.Target), Alignments: p.Alignments}
}

func corpusFrom(pairs ...*Pair) Corpus {
	return func(yield func(*Pair, error) bool) {
		for _, p := range pairs {
			if !yield(p, nil) {
				return
			}
		}
	}
}

// unlimited returns options for the minimal rules of any size, whose only
// feature is the logarithm of their count.
func unlimited() Options {
	o := Defaults()
	o.Binarize, o.Compose, o.Threads = tree.None, 1, 1
	o.MaxFrontiers, o.MaxWords, o.Whole, o.MaxTargets, o.MinPosterior = 0, 0, 0, 0, 0
	o.Features, o.Smoothing = []string{"lfreq"}, "none"
	return o
}

func emptyTable(tb testing.TB, o Options) *Table {
	tb.Helper()
	table, err := NewTable(o)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := table.Close(); err != nil {
			tb.Error(err)
		}
	})
	return table
}

func filledTable(tb testing.TB, o Options, corpus Corpus, names ...string) *Table {
	tb.Helper()
	table := emptyTable(tb, o)
	if err := table.Learn(context.Background(), corpus, names...); err != nil {
		tb.Fatal(err)
	}
	return table
}

func forEachRule(tb testing.TB, table *Table, visit func(*transducer.Rule)) {
	tb.Helper()
	for rule, err := range table.Rules(context.Background()) {
		if err != nil {
			tb.Fatal(err)
		}
		visit(rule)
	}
}

// sidesOf returns the text of a rule without its features.
func sidesOf(r transducer.Rule) string {
	r.Features = nil
	return r.String()
}

func valuesOf(r *transducer.Rule) map[string]float64 {
	values := map[string]float64{}
	for _, f := range r.Features {
		values[f.Name] = f.Value
	}
	return values
}

// featuresBySides returns the features of each rule.
func featuresBySides(tb testing.TB, table *Table) map[string]map[string]float64 {
	rules := map[string]map[string]float64{}
	forEachRule(tb, table, func(r *transducer.Rule) { rules[sidesOf(*r)] = valuesOf(r) })
	return rules
}

// checkCounts compares the counts of a learner with those wanted.
func checkCounts(t *testing.T, seed int, o Options, p *Pair, name string, want map[string]float64) {
	t.Helper()
	got := map[string]float64{}
	for sides, values := range featuresBySides(t, filledTable(t, o, corpusFrom(p), name)) {
		got[sides] = math.Exp(values["lfreq"])
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-5)); diff != "" {
		t.Fatalf("seed %d, %s, %+v (-want +got):\n%s", seed, name, o, diff)
	}
}
