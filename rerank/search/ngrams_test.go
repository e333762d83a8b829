package search

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/transducer"
)

func TestLinearBLEUCountsEachMatchOnce(t *testing.T) {
	eachTrial(t, 300, func(tr *trial) {
		reference := map[gram]float64{}
		countGrams(reference, tokensOf(tr.chart, strings.Fields(tr.all[0].text)), 1)
		for translation := range tr.chart.KBest(false) {
			counts, want := map[gram]float64{}, -0.5*float64(len(translation.Words))
			countGrams(counts, forms(translation), 1)
			for g, count := range counts {
				want += count * min(reference[g], 1) / metric.BLEUOrder
			}
			got := []float64{0}
			if (&linearBLEU{reference: reference, wordCost: 0.5}).Evaluate(translation, got); !near(got[0], want) {
				t.Fatalf("seed %d: %q gains %v, want %v", tr.seed, translation, got[0], want)
			}
		}
	})
}

// The references end in a word that no rule has, so forcing cannot find them.
func TestOracleIsNearlyAlwaysTheBest(t *testing.T) {
	const cases = 200
	missed := 0
	eachTrial(t, cases, func(tr *trial) {
		reference := strings.Fields(tr.all[len(tr.all)-1].text + " z")
		bleu := func(translation *transducer.Translation) float64 {
			return metric.NewReference(numbers(tokensOf(tr.chart, reference))).Stats(numbers(forms(translation))).SentenceScore()
		}
		got := Oracle(tr.chart, tr.features, reference)[0]
		if !slices.ContainsFunc(tr.all, func(a answer) bool { return a.text == got.String() && near(a.score, got.Score) }) {
			t.Errorf("seed %d: no derivation gives %q the score %v", tr.seed, got, got.Score)
		}
		for other := range tr.chart.KBest(true) {
			if bleu(other) > bleu(got) {
				missed++
				break
			}
		}
	})
	if missed > cases/20 {
		t.Errorf("missed the best translation in %d cases of %d", missed, cases)
	}
}

func TestOracleFindsReachableReferences(t *testing.T) {
	eachTrial(t, 100, func(tr *trial) {
		want := tr.all[len(tr.all)-1].text
		if got := Oracle(tr.chart, tr.features, strings.Fields(want))[0]; want != "" && got.String() != want {
			t.Errorf("seed %d: got %q, want %q", tr.seed, got, want)
		}
	})
}

func TestExpectedCountsOfAHypergraphAreThoseOfItsDerivations(t *testing.T) {
	eachTrial(t, 40, func(tr *trial) {
		r := tr.check(t, tr.features, Options{Method: "cube", K: len(tr.all), Beam: unlimited, Hypergraph: true})
		got, want := r.Hypergraph.expect(0.3, 4000), expectOfList(r.Translations, 0.3)
		for _, g := range slices.Concat(slices.Collect(maps.Keys(got.counts)), slices.Collect(maps.Keys(want.counts))) {
			if math.Abs(got.counts[g]-want.counts[g]) > 0.1 || math.Abs(got.length-want.length) > 0.2 {
				t.Fatalf("seed %d: got %v of %v in %v words, want %v in %v", tr.seed, got.counts[g], g, got.length, want.counts[g], want.length)
			}
		}
	})
}

func TestConsensusClipsCountsAndPunishesBrevity(t *testing.T) {
	c := consensus{counts: map[gram]float64{}, length: 4}
	countGrams(c.counts, []transducer.Token{1, 2, 3, 4}, 1)
	for _, test := range []struct {
		words []transducer.Token
		want  float64
	}{
		{[]transducer.Token{1, 2, 3, 4}, 1},
		{[]transducer.Token{1, 2}, math.Exp(-1)},
		{[]transducer.Token{1, 2, 1, 2}, math.Pow(3.0/5*2/4*1/3*1/2, 0.25)},
	} {
		if got := math.Exp(c.bleu(test.words)); !near(got, test.want) {
			t.Errorf("%v: got %v, want %v", test.words, got, test.want)
		}
	}
}

func TestSharpMinimumRiskChoosesTheBest(t *testing.T) {
	eachTrial(t, 200, func(tr *trial) {
		want := tr.best(2, rerank.Drop)
		if len(want) < 2 || want[0].score-want[1].score < 0.01 {
			return
		}
		for _, method := range []string{"cube", "kbest"} {
			r := must(Run(tr.chart, tr.features, Options{Method: method, MBR: maxMBR, Beam: unlimited, Pool: unlimited}))(t)
			if got := r.Translations[0].String(); got != want[0].text || r.Exact > 0 {
				t.Errorf("seed %d: %s chose %q, want %q, and no proof", tr.seed, method, got, want[0].text)
			}
		}
	})
}
