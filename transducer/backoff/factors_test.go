package backoff_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// factoredWord is a sentence of one word, with a lemma, a tag and so on.
func factoredWord(form string, factors ...string) *tree.Forest {
	word := tree.NewWord(form)
	word.Factors = factors
	return tree.NewNode("N", word).Forest()
}

// scoresByWord returns the score of each translation, as the view sees its words.
func scoresByWord(chart *transducer.Chart, view ...tree.Factor) map[string]float64 {
	scores := map[string]float64{}
	for t := range chart.KBest(false) {
		var words []string
		for _, leaf := range t.Tree().Leaves() {
			words = append(words, tree.View(view).Of(&leaf.Symbol))
		}
		scores[strings.Join(words, " ")] += t.Score
	}
	return scores
}

func TestStepsPutWordsTogether(t *testing.T) {
	const table = `
		[map1:lemma:lemma] (* "cat") -> "kočka" ; p=-1
		[map1:lemma:lemma] (* "cat") -> "kocour" ; p=-2
		[map1:lemma:lemma] (* "cat") -> ; p=-9
		[map2:tag+xpos:xpos] (* "N|pl") -> "nom.pl" ; map2=-0.25
		[map2:tag+xpos:xpos] (* "N|pl") -> "gen.pl" ; map2=-0.5
		[map2:tag:xpos] (* "N") -> "nom.sg" ; map2=-0.125
		[gen1:lemma+xpos:form] (* "kočka|nom.sg") -> "kočka" ; gen1=0
		[gen1:lemma+xpos:form] (* "kočka|nom.pl") -> "kočky" ; gen1=0
		[gen1:lemma+xpos:form] (* "kočka|gen.pl") -> "koček" ; gen1=0
		[gen1:lemma:form+xpos] (* "kočka") -> "kočkou" "ins.sg" ; gen1=-3
		[gen1:lemma:form+xpos] (* "kocour") -> "kocoura" "gen.sg" ; gen1=-4`
	// Each scores 1 for the step or the omission, and 1 for each input factor that it did without.
	for xpos, want := range map[string]map[string]float64{
		"pl":   {"kočky|nom.pl": -0.25, "koček|gen.pl": -0.5, "kocoura|gen.sg": -4.25, "": -8},
		"dual": {"kočka|nom.sg": 0.875, "kocoura|gen.sg": -3.125, "": -8},
	} {
		_, chart := chartOfText(t, table, factoredWord("cats", "cat", "N", xpos), "factors")
		if diff := cmp.Diff(want, scoresByWord(chart, tree.Form, tree.FineTag), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", xpos, diff)
		}
	}
	if f, _ := chartOfText(t, table, factoredWord("dogs", "dog", "N", "pl"), "factors"); !f.Empty() {
		t.Error("an unknown lemma has a translation")
	}
}

func TestIndependentStepsAreOneEdgeAndCrowdOutNoLemma(t *testing.T) {
	const options = 12
	var table strings.Builder
	costs := []float64{0}
	for step, factor := range []string{"lemma", "tag", "xpos", "feats"} {
		var longer []float64
		for i := range options {
			cost := math.Sqrt(float64(i * (step + 2)))
			fmt.Fprintf(&table, "[map%d:%s:%[2]s] (* \"s\") -> \"t%d\" ; map%[1]d=%[4]v\n", step+1, factor, i, -cost)
			for _, c := range costs {
				longer = append(longer, c+cost)
			}
		}
		if step > 0 {
			costs = longer
		}
	}
	slices.Sort(costs) // of all 12³ completions of a lemma
	f, chart := chartOfText(t, table.String(), factoredWord("s", "s", "s", "s", "s"), "factors")
	if n := f.Graph().NumEdges(); n != 1 {
		t.Errorf("got %d edges, want 1", n)
	}
	byLemma := map[string][]float64{}
	for translation := range chart.KBest(false) {
		byLemma[translation.String()] = append(byLemma[translation.String()], translation.Score)
	}
	for lemma, scores := range byLemma {
		for rank, score := range scores {
			if math.Abs(scores[0]-score-costs[rank]) > 1e-9 || len(scores) != 8 {
				t.Fatalf("%s: got %v, want the best 8 completions, which cost %v", lemma, scores, costs[:8])
			}
		}
	}
	if len(byLemma) != options {
		t.Errorf("got %d lemmas, want %d", len(byLemma), options)
	}
}

func TestRulesMatchByTheFinestViewThatFits(t *testing.T) {
	const table = `
		[match:lemma] (N "cat") -> "coarse"
		[match:lemma+tag] (N "cat|N") -> "fine"`
	for tag, want := range map[string]string{"N": "fine", "V": "coarse"} {
		_, chart := chartOfText(t, table, factoredWord("cats", "cat", tag), "match")
		if diff := cmp.Diff(map[string]float64{want: 1}, scoresByWord(chart, tree.Form)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", tag, diff)
		}
	}
}
