package learn

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree/deptreetest"
)

// nested returns a flat tree in the usual shape. A relation is the formeme too.
func nested(t *testing.T, flat *deptree.Tree) *tree.Tree {
	t.Helper()
	var words tree.Dependencies
	for n := range flat.Root() {
		w := flat.Word(n)
		symbol := tree.Symbol{Label: w.Label, Factors: tree.Factors{}.With(tree.FineTag, w.Relation)}
		words = append(words, tree.Dependency{Word: symbol, Tag: "T", Head: int(w.Head), Relation: w.Relation})
	}
	result, err := words.Tree()
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func nestedPairs(t *testing.T, flat ...deptree.Pair) (pairs []*Pair) {
	t.Helper()
	for _, p := range flat {
		pairs = append(pairs, &Pair{Source: nested(t, p.Source).Forest(), Target: nested(t, p.Target), Alignments: []Alignment{{Links: p.Links}}})
	}
	return pairs
}

// With the limits lifted, the folded rules must rebuild each training pair,
// whatever its links and however the source is binarised.
func TestTreeletRulesDeriveTheirCorpus(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for round, how := range slices.Repeat([]tree.Binarization{tree.None, tree.Right, tree.Head, tree.All}, 3) {
		flat := make([]deptree.Pair, 25)
		for i := range flat {
			flat[i] = deptreetest.RandomPair(r, 5)
		}
		pairs, name, o := nestedPairs(t, flat...), []string{"em", "gibbs", "gibbs"}[round/4], Defaults()
		o.Binarize, o.Gibbs.Interleave = how, round/4 == 2
		o.MaxWords, o.TreeletFrontiers, o.MaxTargets = 0, 0, 0
		if n := reachable(t, o, name, pairs, pairs); n != len(pairs) {
			t.Errorf("%s, %s: %d of %d pairs have a derivation", name, how, n, len(pairs))
		}
	}
}

// A verb that always takes one formeme, with ever new nouns, may keep that formeme
// in its bi-treelet, and then asks for it at its frontier.
func TestGibbsLearnsValency(t *testing.T) {
	var flat []deptree.Pair
	for _, noun := range strings.Split("abcdefghijkl", "") {
		flat = append(flat,
			deptreetest.Pair("wait/0/v:fin "+noun+"/1/n:for+X", "čekat/0/v:fin "+noun+"/1/n:na+4", "0-0 1-1"),
			deptreetest.Pair("see/0/v:fin "+noun+"/1/n:obj", "vidět/0/v:fin "+noun+"/1/n:4", "0-0 1-1"))
	}
	o := Defaults()
	o.Gibbs.Interleave = true
	var asked []string
	for o.Gibbs.Seed = range 10 { // a short run stays in the mode that it finds first
		forEachRule(t, filledTable(t, o, corpusFrom(nestedPairs(t, flat...)...), "gibbs"), func(rule *transducer.Rule) {
			if last := rule.Source[len(rule.Source)-1]; last.Kind == transducer.Frontier && strings.Contains(rule.String(), "čekat") {
				asked = append(asked, last.State.Name)
			}
		})
	}
	if slices.Sort(asked); !slices.Equal(slices.Compact(asked), []string{"", "n:na+4"}) {
		t.Errorf("the rules of čekat ask for %q, want n:na+4, or nothing where the formeme is cut off", asked)
	}
}

func TestTreeAlignmentKeepsThePlaceOfAnEmptyPair(t *testing.T) {
	p := deptreetest.Pair("a/0/root b/1/obj", "y/2/obj x/0/root", "0-1 1-0")
	o := Defaults()
	o.EM.Nodes = 1
	var out bytes.Buffer
	corpus := corpusFrom(nestedPairs(t, deptreetest.Pair("", "", ""), p, deptreetest.Pair("a/0/root", "", ""), p)...)
	if err := Report(t.Context(), &out, corpus, o, "links"); err != nil {
		t.Fatal(err)
	}
	line := string(align.AppendLinks(nil, p.Links))
	if want := "\n" + line + "\n\n" + line + "\n"; out.String() != want {
		t.Errorf("found %q, want %q", out.String(), want)
	}
}
