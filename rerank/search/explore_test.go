package search

import (
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// stored passes a scored chart through its stored form, and gives it a scorer.
func stored(t *testing.T, c *transducer.Chart, s *transducer.Scorer) *transducer.Chart {
	t.Helper()
	return must(s.ReadScored(c.Forest().Whole(), c.AppendScored(nil)))(t)
}

// A search that prunes nothing explores the whole forest, whatever its weights.
func TestScoredChartsAnswerUnderOtherWeights(t *testing.T) {
	eachTrial(t, 200, func(tr *trial) {
		scorer := tr.chart.Scorer()
		other := must(tr.chart.Reweigh(scorer.WithWeights(scorer.Vector(map[string]float64{"f": 1, "lm0": -1}))))(t)
		scored := must(Explore(other, tr.features, Options{Beam: unlimited}))(t)
		for _, c := range []*transducer.Chart{stored(t, scored, scorer), must(scored.Reweigh(scorer))(t)} {
			rank := 0
			for got := range c.KBest(false) {
				fresh := c.Translation(got.Derivation)
				rerank.Rescore(fresh, tr.features...) // the chart has them all, so this adds nothing
				known := slices.ContainsFunc(tr.all, func(a answer) bool { return a.text == got.String() && near(a.score, got.Score) })
				if !known || !near(got.Score, tr.all[rank].score) || !near(fresh.Score, got.Score) {
					t.Fatalf("seed %d: rank %d is %q at %v and %v, want %v", tr.seed, rank, got, got.Score, fresh.Score, tr.all[rank])
				}
				rank++
			}
			if rank != len(tr.all) {
				t.Errorf("seed %d: got %d derivations, want %d", tr.seed, rank, len(tr.all))
			}
		}
	})
}

func TestEverySearchCanBeKept(t *testing.T) {
	eachTrial(t, 100, func(tr *trial) {
		for _, method := range Methods() {
			o := Options{Method: method, Beam: 3, Pool: 3, Budget: 10}
			c := stored(t, must(Explore(tr.chart, tr.features, o))(t), tr.chart.Scorer())
			if method != "cube" {
				o.K, o.Repeats = o.Pool, rerank.Drop
			}
			want, got := must(Run(tr.chart, tr.features, o))(t), must(Run(c, tr.features, Options{K: 100}))(t)
			if best := got.Translations[0]; best.String() != want.Translations[0].String() || got.Exact > 0 {
				t.Errorf("seed %d: %s kept %q with %d proved, want %q and none", tr.seed, method, best, got.Exact, want.Translations[0])
			}
			for _, kept := range got.Translations {
				if !slices.ContainsFunc(tr.all, func(a answer) bool { return a.text == kept.String() && near(a.score, kept.Score) }) {
					t.Fatalf("seed %d: %s: no derivation gives %q the score %v", tr.seed, method, kept, kept.Score)
				}
			}
		}
	})
}

func TestDamagedScoredChartsAreNoPanic(t *testing.T) {
	eachTrial(t, 20, func(tr *trial) {
		data := must(Explore(tr.chart, tr.features, Options{Beam: 4}))(t).AppendScored(nil)
		for i := range data {
			if _, err := tr.chart.Scorer().ReadScored(tr.chart.Forest(), data[:i]); err == nil {
				t.Fatalf("seed %d: read %d of %d bytes as a chart", tr.seed, i, len(data))
			}
			for _, b := range []byte{0, 1, 0x7f, 0xff} {
				damaged := slices.Clone(data)
				damaged[i] = b
				_, _ = tr.chart.Scorer().ReadScored(tr.chart.Forest(), damaged) // some changes make another chart
			}
		}
	})
}
