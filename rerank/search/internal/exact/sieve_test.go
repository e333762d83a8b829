package exact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
)

func randomModel(t *testing.T, random *rand.Rand) *ngram.Model {
	var text [][]string
	for range 1 + random.IntN(12) {
		var words []string
		for range random.IntN(7) {
			words = append(words, synthetic.Words[random.IntN(len(synthetic.Words))])
		}
		text = append(text, words)
	}
	lm, err := ngram.Estimate(t.Context(), func(yield func([]string, error) bool) {
		for _, words := range text {
			if !yield(words, nil) {
				return
			}
		}
	}, ngram.Options{Order: 2 + random.IntN(4), Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return lm
}

// Small searches end before they sift again, so this runs the later rounds by
// hand. At each depth, and as useless rules go, a pass must find exactly the
// derivations that reach its floor, however often it sifts on its way.
func TestEveryRoundKeepsWhatReachesTheFloor(t *testing.T) {
	dropped := 0
	for seed := range uint64(700) {
		c, random := synthetic.New(seed), rand.New(rand.NewPCG(seed, 2))
		if len(c.Derivations) < 2 {
			continue
		}
		chart, err := c.Chart()
		if err != nil {
			t.Fatal(err)
		}
		lm, weight := randomModel(t, random), 3*random.Float64()-0.5
		var want []float64
		for _, d := range c.Derivations {
			logProb, _ := lm.ScoreSentence(d.Components[0])
			want = append(want, d.Score+weight*logProb)
		}
		slices.Sort(want)
		slices.Reverse(want)
		floor := want[min(random.IntN(6), len(want)-1)] - 1e-4
		want = slices.DeleteFunc(want, func(score float64) bool { return score < floor })

		p := Problem{Chart: chart, Models: []Model{{LanguageModel: rerank.NewLanguageModel("lm", lm, tree.Form, chart.Scorer().Model()), Weight: weight}}}
		var s searcher
		s.whole.read(&p)
		g := &s.whole
		for _, depth := range []int{1, 2, 4, 4} {
			s.optimist.build(g, p.Models)
			for _, how := range []struct {
				everyWay bool
				patience float64
			}{{false, 0}, {true, 0}, {true, 0.3}, {false, endlessPatience}, {true, endlessPatience}} {
				bound, _ := s.sieve.run(g, &s.optimist, depth, floor, math.MaxInt32)
				s.pass.run(&s.sieve, floor, how.everyWay, how.patience, math.MaxInt32)
				if min(bound, s.pass.bound, s.optimist.bound(g)) < want[0]-1e-5 {
					t.Fatalf("seed %d, depth %d: a bound is below the best score, %v", seed, depth, want[0])
				}
				var got []float64
				for _, score := range s.pass.derivations(nil) {
					if score >= floor {
						got = append(got, score)
					}
				}
				expected := want
				if !how.everyWay {
					expected = want[:1]
				}
				if !slices.EqualFunc(got, expected, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
					t.Fatalf("seed %d, depth %d: found %v, want %v", seed, depth, got, expected)
				}
			}
			before := len(g.rules)
			g = g.restrict(s.sieve.useful(floor))
			dropped += before - len(g.rules)
		}
	}
	if dropped < 1000 {
		t.Errorf("only %d rules were dropped", dropped)
	}
}
