package search

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// checkForced compares a result with the scores of all derivations, best first.
func checkForced(t *testing.T, seed uint64, got *transducer.Forced, k int, want []float64) {
	t.Helper()
	sum := math.Inf(-1)
	for _, score := range want {
		sum = rtg.LogSum{}.Plus(sum, score)
	}
	same := slices.EqualFunc(got.Best, want[:min(k, len(want))], func(t *transducer.Translation, score float64) bool { return near(t.Score, score) })
	if !same || got.Count.Int64() != int64(len(want)) || !near(got.LogSum, sum) || got.Inexact != nil {
		t.Fatalf("seed %d: got %+v, want the scores %v with the sum %v", seed, got, want, sum)
	}
}

func wordsOf(t *transducer.Translation) (words []string) {
	for _, w := range t.Words {
		words = append(words, t.Chart.Text(w))
	}
	return words
}

func TestForcingEqualsBruteForce(t *testing.T) {
	eachTrial(t, 400, func(tr *trial) {
		best := must(Run(tr.chart, tr.features, Options{}))(t).Translations[0]
		var want []float64
		for _, a := range tr.all {
			if a.text == best.String() {
				want = append(want, a.score)
			}
		}
		checkForced(t, tr.seed, must(rerank.Force(tr.chart, wordsOf(best), nil, 3, tr.features...))(t), 3, want)
	})
}

// height is a stateful feature that tells the derivations of a string apart.
type height struct{ chart *transducer.Chart }

func (height) Names() []string                          { return []string{"height"} }
func (height) Track(c *transducer.Chart) rerank.Tracker { return height{c} }
func (h height) Evaluate(t *transducer.Translation, values []float64) {
	rerank.Replay(h.Track(t.Chart), t, values)
}

func (height) Step(step kbest.Step, tails []rerank.State, values []float64) rerank.State {
	state := rerank.State(step.Choice % 2)
	for i, below := range tails {
		state, values[0] = max(state, below+1), values[0]+float64(i+1)*float64(below)/4
	}
	return state
}
func (height) Final(root rerank.State, values []float64) { values[0] += float64(root) }
func (height) StepBound(kbest.Step, []float64) float64   { return math.Inf(1) }
func (height) FinalBound([]float64) float64              { return math.Inf(1) }

// taggedChart gives the words of a case random tags, and a language model of them.
func taggedChart(t *testing.T, seed uint64) (*transducer.Chart, []rerank.Feature) {
	t.Helper()
	c, random := synthetic.New(seed), rand.New(rand.NewPCG(seed, 2))
	for _, r := range c.Rules {
		for _, component := range r.Target {
			for i := range component {
				if component[i].Kind == transducer.Word {
					// Two words in place of four give each string more derivations.
					component[i].Label = synthetic.Words[random.IntN(2)]
					component[i].Factors = component[i].Factors.With(tree.Lemma, synthetic.Words[random.IntN(4)])
				}
			}
		}
	}
	weights := []transducer.Feature{{Name: "tags", Value: 0.9}, {Name: "tagsunk", Value: -0.3}, {Name: "height", Value: -0.4}}
	chart := must(synthetic.WithContext(must(c.Chart(weights...))(t), 0.5))(t)
	return chart, []rerank.Feature{rerank.NewLanguageModel("tags", randomModel(t, random), tree.Lemma, chart.Scorer().Model()), height{}}
}

func TestForcingFollowsStatesAndTrees(t *testing.T) {
	ambiguous, narrowed := 0, 0
	for seed := range uint64(500) {
		chart, features := taggedChart(t, seed)
		all, _ := rerank.KBest(chart, unlimited, rerank.Keep, features...)
		if len(all) == 0 {
			continue
		}
		chosen := all[len(all)/2]
		shape := func(t *transducer.Translation) *tree.Tree {
			bare := t.Tree()
			for _, leaf := range bare.Leaves() {
				leaf.Factors = nil
			}
			return bare
		}
		var byWords, byTree []float64
		var distinct []*tree.Tree
		for _, other := range all {
			if other.String() != chosen.String() {
				continue
			}
			if byWords = append(byWords, other.Score); reflect.DeepEqual(shape(other), shape(chosen)) {
				byTree = append(byTree, other.Score)
			}
			if !slices.ContainsFunc(distinct, func(seen *tree.Tree) bool { return reflect.DeepEqual(seen, other.Tree()) }) {
				distinct = append(distinct, other.Tree())
			}
		}
		checkForced(t, seed, must(rerank.Force(chart, wordsOf(chosen), nil, 2, features...))(t), 2, byWords)
		checkForced(t, seed, must(rerank.Force(chart, wordsOf(chosen), chosen.Tree(), 2, features...))(t), 2, byTree)
		if len(byWords) <= 1000 {
			checkForced(t, seed, must(rerank.Force(chart, wordsOf(chosen), nil, 2, opaque{features[0]}, features[1]))(t), 2, byWords)
		}
		listed := 0
		for other := range chart.KBestBy(chart.TreeKey) {
			if other.String() == chosen.String() {
				listed++
			}
		}
		if listed != len(distinct) {
			t.Fatalf("seed %d: listed %d trees of %q, want %d", seed, listed, chosen, len(distinct))
		}
		ambiguous, narrowed = ambiguous+min(len(byWords)-1, 1), narrowed+min(len(byWords)-len(byTree), 1)
	}
	if ambiguous < 40 || narrowed < 15 {
		t.Errorf("only %d references have several derivations, and %d several trees", ambiguous, narrowed)
	}
}
