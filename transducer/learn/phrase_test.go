package learn

import (
	"math"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// consistent is the definition of a phrase pair, with the limit on its loose ends.
func consistent(a Alignment, source, target run, loose int) bool {
	var inside []int
	for _, l := range a.Links {
		i, j := int(l.Source), int(l.Target)
		in := source.from <= i && i < source.to
		if in != (target.from <= j && j < target.to) {
			return false
		}
		if in {
			inside = append(inside, j)
		}
	}
	return len(inside) > 0 && allows(loose, max(slices.Min(inside)-target.from, target.to-1-slices.Max(inside)))
}

func allRuns(words []string, limit int) map[run][]transducer.Item {
	runs := map[run][]transducer.Item{}
	for from := range words {
		var items []transducer.Item
		for to := from + 1; to <= len(words) && allows(limit, to-from); to++ {
			items = append(slices.Clip(items), transducer.Item{Kind: transducer.Word, Label: words[to-1]})
			runs[run{from, to}] = items
		}
	}
	return runs
}

func TestPhrasesMatchBruteForce(t *testing.T) {
	found := 0
	for seed := range 200 {
		d, o := newDice(seed), unlimited()
		o.Spans, o.MaxWords, o.AttachWords = 1+d.IntN(8), d.IntN(6), d.IntN(3)
		p := asText(d.pair(8, dice.phrases))
		want := map[string]float64{}
		for source, from := range allRuns(p.sourceWords(), o.MaxWords) {
			for target, to := range allRuns(p.Words, o.MaxWords) {
				if len(from) <= o.Spans && consistent(p.Alignments[0], source, target, o.AttachWords) {
					root := []transducer.Item{{Label: tree.SpanLabel, Arity: len(from)}}
					want[sidesOf(transducer.Rule{Source: append(root, from...), Target: [][]transducer.Item{to}})]++
				}
			}
		}
		found += len(want)
		checkCounts(t, seed, o, p, "phrase", want)
	}
	if found < 500 {
		t.Errorf("the cases hold only %d phrase pairs", found)
	}
}

func TestOrientationIsCountedAtTheCorners(t *testing.T) {
	// The cut before b has one join, a | b c. That before c has b | c, inverted.
	table := filledTable(t, unlimited(), corpusFrom(textPair(t, "a b c", "A C B", "0-0 1-2 2-1")), "orientation")
	got := map[string]float64{}
	forEachRule(t, table, func(r *transducer.Rule) {
		got[r.Features[0].Name+" "+r.Source[1].Label] = math.Exp(r.Features[0].Value)
	})
	const never, always = 0.25 / 1.5, 1.25 / 1.5
	want := map[string]float64{
		"orient_first a": never, "orient_before a": never, "orient_after b": never,
		"orient_first b": always, "orient_before b": always, "orient_after c": always, "orient_last c": 0.5,
	}
	for key, p := range want {
		if math.Abs(got[key]-p) > 1e-6 || len(got) != len(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
