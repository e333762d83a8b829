package backoff_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// chartOfText decodes an input with a table of rules and a chain, under weights of 1.
func chartOfText(t *testing.T, table string, input *tree.Forest, steps ...string) (*forest.Forest, *transducer.Chart) {
	t.Helper()
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "") {
		check(err)
		check(compiler.Add(rule))
	}
	chain, err := backoff.Chain(steps...)
	check(err)
	model := compiler.Model()
	f, err := transducer.NewDecoder(model, chain).Apply(input)
	check(err)
	scorer := transducer.NewScorer(model, chain)
	chart, err := scorer.WithWeights(slices.Repeat([]float64{1}, len(scorer.Features()))).Chart(f)
	check(err)
	return f, chart
}

func spansOf(letters string, width int) *tree.Forest {
	root := tree.NewNode("S")
	for _, letter := range letters {
		root.Children = append(root.Children, tree.NewWord(string(letter)))
	}
	return tree.Spans(root.Forest(), width)
}

// orders returns the set of all that any bracketing makes of some letters.
func orders(letters string, phrases map[string]bool, width int) map[string]bool {
	all := map[string]bool{}
	if phrases[letters] && len(letters) <= width {
		all[strings.ToUpper(letters)] = true
	}
	for cut := 1; cut < len(letters); cut++ {
		rights := orders(letters[cut:], phrases, width)
		for left := range orders(letters[:cut], phrases, width) {
			for right := range rights {
				if all[left+" "+right] = true; len(letters) <= width {
					all[right+" "+left] = true
				}
			}
		}
	}
	return all
}

func TestSpansDeriveEachOrderOfPhrasesOnce(t *testing.T) {
	derivations := 0
	for seed := range uint64(150) {
		dice := rand.New(rand.NewPCG(seed, 0))
		letters, width := "abcdefg"[:1+dice.IntN(7)], 1+dice.IntN(6)
		table, phrases := "z ||| Z ||| 1\n", map[string]bool{}
		for from := range letters {
			for to := from + 1; to <= len(letters); to++ {
				if phrase := letters[from:to]; dice.IntN(10) < 2 || len(phrase) == 1 && dice.IntN(10) < 9 {
					phrases[phrase] = true
					table += strings.Join(strings.Split(phrase, ""), " ") + " ||| " + strings.ToUpper(phrase) + " ||| 1\n"
				}
			}
		}
		_, chart := chartOfText(t, table, spansOf(letters, width), "join:always")
		var got []string
		for translation := range chart.KBest(false) {
			got = append(got, translation.String())
		}
		slices.Sort(got)
		if want := slices.Sorted(maps.Keys(orders(letters, phrases, width))); !slices.Equal(got, want) {
			t.Fatalf("seed %d, width %d:\n%sgot  %q\nwant %q", seed, width, table, got, want)
		}
		derivations += len(got)
	}
	if derivations < 3000 {
		t.Errorf("the cases hold only %d derivations", derivations)
	}
}

func TestJoinsPayForTheirOrientation(t *testing.T) {
	_, chart := chartOfText(t, `
		(X "a") -> "A"
		(X "b") -> "B"
		[orientation] (orient_after "b") -> (inverted) ; orient_after=-0.2`, spansOf("ab", 2), "join:always")
	p := math.Exp(-0.2)
	want := map[string]float64{"A B": math.Log(2 * (1 - p)), "B A": math.Log(2*p) + 1 + 2} // one inversion, of two words
	for translation := range chart.KBest(false) {
		if text := translation.String(); math.Abs(translation.Score-want[text]) < 1e-9 {
			delete(want, text)
		}
	}
	if len(want) > 0 {
		t.Errorf("found no derivations that score %v", want)
	}
}
