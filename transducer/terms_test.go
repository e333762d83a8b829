package transducer_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/transducer"
)

// readerOf returns the step of a translation that reads the word at a position:
// the last of those that cover it, since each step comes before those below it.
func readerOf(t *transducer.Translation, position int) (reader int) {
	f := t.Chart.Forest()
	for i, step := range t.Derivation {
		if node := f.Input().Node(f.Node(f.Graph().Head(step.Edge)).Input); int(node.From) <= position && position < int(node.To) {
			reader = i
		}
	}
	return reader
}

func TestEveryDerivationHasTheTerms(t *testing.T) {
	for seed := range uint64(200) {
		whole, random := must.Get(synthetic.New(seed).Chart()), rand.New(rand.NewPCG(seed, 1))
		if whole.Forest().Empty() {
			continue
		}
		input := whole.Forest().Input()
		length := int(input.Node(input.Root()).To)
		cut := 1 + random.IntN(length)
		terms := []transducer.Term{{From: random.IntN(cut), To: cut, Words: []string{"new", "term"}}}
		if cut < length {
			terms = append(terms, transducer.Term{From: cut, To: cut + 1 + random.IntN(length-cut), Words: []string{"other"}})
		}
		constrained := must.Get(whole.Scorer().ChartWith(whole.Forest(), terms))
		listed := 0
		for got := range constrained.KBest(false) {
			listed++
			for _, term := range terms {
				if strings.Count(got.String(), strings.Join(term.Words, " ")) != 1 {
					t.Fatalf("seed %d: %q lacks %v, or repeats it", seed, got, term)
				}
			}
			if again := constrained.Translation(got.Derivation); math.Abs(again.Score-got.Score) > 1e-9 || got.Tree() == nil {
				t.Fatalf("seed %d: listed at %v, but the features give %v", seed, got.Score, again.Score)
			}
		}
		if listed == 0 {
			t.Fatalf("seed %d: no derivation is left", seed)
		}
	}
}

func TestDerivationsThatAgreeWithATermAreKept(t *testing.T) {
	agreeing := 0
	for seed := range uint64(200) {
		whole := must.Get(synthetic.New(seed).Chart())
		constrained := must.Get(whole.Scorer().ChartWith(whole.Forest(), []transducer.Term{{From: 0, To: 1, Words: []string{"a"}}}))
		best := map[string]float64{}
		for got := range constrained.KBest(true) {
			best[got.String()] = got.Score
		}
		for old := range whole.KBest(false) {
			step := old.Derivation[readerOf(old, 0)]
			if slices.ContainsFunc(whole.Yield(step.Choice), func(w transducer.Token) bool { return w >= 0 && whole.Text(w) == "a" }) {
				agreeing++
				if score, kept := best[old.String()]; !kept || score < old.Score-1e-9 {
					t.Fatalf("seed %d: lost %q at %v", seed, old, old.Score)
				}
			}
		}
	}
	if agreeing < 100 {
		t.Errorf("only %d derivations agree", agreeing)
	}
}

func TestTermsMustFitTheInput(t *testing.T) {
	c, words := must.Get(synthetic.New(0).Chart()), []string{"a"}
	for seed := uint64(1); c.Forest().Empty(); seed++ {
		c = must.Get(synthetic.New(seed).Chart())
	}
	for _, terms := range [][]transducer.Term{{{From: 0, To: 99, Words: words}}, {{From: 0, To: 1}}, {{From: 0, To: 1, Words: words}, {From: 0, To: 1, Words: words}}} {
		if _, err := c.Scorer().ChartWith(c.Forest(), terms); err == nil {
			t.Errorf("%v is accepted", terms)
		}
	}
}
