package search

import (
	"math"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// Whole numbers as weights make many ties, which every search must break as
// sorting all derivations does, whatever the length of its list.
func TestTiesBreakInOneOrder(t *testing.T) {
	ties := 0
	eachTrial(t, 200, func(tr *trial) {
		features := []rerank.Feature{parity("a")}
		scorer := transducer.NewScorer(tr.chart.Scorer().Model(), nil, rerank.Names(features...)...)
		weights := make([]float64, len(scorer.Features()))
		weights[scorer.Feature("f")], weights[scorer.Feature("odd-a")] = 1, float64(tr.seed%2)
		c := must(scorer.WithWeights(weights).Chart(tr.chart.Forest()))(t)
		var want []*transducer.Translation
		for translation := range c.KBest(false) {
			want = append(want, translation.Clone())
			rerank.Rescore(want[len(want)-1], features...)
		}
		slices.SortFunc(want, func(a, b *transducer.Translation) int {
			if a.Score != b.Score {
				return int(math.Copysign(1, b.Score-a.Score))
			}
			return slices.CompareFunc(a.Derivation, b.Derivation, kbest.Step.Compare)
		})
		if len(want) > 1 && want[0].Score == want[1].Score {
			ties++
		}
		for _, method := range []string{"cube", "beam", "kbest", "exact"} {
			for _, k := range []int{1, 6} {
				found := must(Run(c, features, Options{Method: method, K: k, Beam: unlimited / widening, Pool: unlimited}))(t)
				for rank, got := range found.Translations {
					if !slices.Equal(got.Derivation, want[rank].Derivation) {
						t.Fatalf("seed %d: %s has %v at rank %d of %d, want %v", tr.seed, method, got.Derivation, rank, k, want[rank].Derivation)
					}
				}
			}
		}
	})
	if ties < 40 {
		t.Errorf("only %d cases tie at the top", ties)
	}
}

func TestFirstPassChoosesThePool(t *testing.T) {
	eachTrial(t, 100, func(tr *trial) {
		turned := slices.Clone(tr.chart.Scorer().Weights())
		for i := range turned {
			turned[i] = -turned[i]
		}
		first := tr.chart.Scorer().WithWeights(turned)
		o := Options{Method: "kbest", K: 3, Pool: 3, Repeats: rerank.Drop}.WithFirstPass(first)
		var pool []string
		for translation := range must(tr.chart.Reweigh(first))(t).KBest(true) {
			pool = append(pool, translation.String())
		}
		for _, got := range tr.check(t, tr.features, o).Translations {
			if slices.Index(pool, got.String()) >= o.Pool {
				t.Errorf("seed %d: %q is not among the first of %q", tr.seed, got, pool)
			}
		}
	})
}
