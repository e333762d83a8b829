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

// randomProblem gives a case one or two language models. It also returns the
// scores of all derivations, from the best down.
func randomProblem(t *testing.T, c *synthetic.Case, random *rand.Rand) (p Problem, scores []float64) {
	chart, err := c.Chart()
	if err != nil {
		t.Fatal(err)
	}
	p.Chart = chart
	for range 1 + random.IntN(2) {
		feature := rerank.NewLanguageModel("lm", randomModel(t, random), tree.Form, chart.Scorer().Model())
		p.Models = append(p.Models, Model{LanguageModel: feature, Weight: 3*random.Float64() - 0.5})
	}
	for _, d := range c.Derivations {
		score := d.Score
		for _, m := range p.Models {
			logProb, _ := m.Model().ScoreSentence(d.Components[0])
			score += m.Weight * logProb
		}
		scores = append(scores, score)
	}
	slices.Sort(scores)
	slices.Reverse(scores)
	return p, scores
}

// Small searches end in their first round, so this runs the later ones by hand.
// However far the relaxation has got, and even with multipliers drawn at random,
// an intersection must hold exactly the derivations that reach its threshold.
func TestEveryRoundKeepsWhatReachesTheThreshold(t *testing.T) {
	cases, tight, pruned := 0, 0, 0
	for seed := range uint64(700) {
		c, random := synthetic.New(seed), rand.New(rand.NewPCG(seed, 2))
		if len(c.Derivations) < 2 {
			continue
		}
		p, want := randomProblem(t, c, random)
		threshold := want[min(random.IntN(6), len(want)-1)] - 1e-4
		want = slices.DeleteFunc(want, func(score float64) bool { return score < threshold })

		g, m := readGrammar(&p), newMeter(math.MaxInt32)
		r := newRelaxation(g, newAutomaton(&p, g, m), m)
		d := newDescent(r, 10)
		for round := range 12 {
			r.prune(threshold)
			r.refine(threshold, 3<<round)
			if round == 3 {
				scramble(r, random)
			} else {
				d.sweep()
			}
			if r.bound() < want[0]-1e-5 {
				t.Fatalf("seed %d, round %d: the bound is %v, below the best score, %v", seed, round, r.bound(), want[0])
			}
			var got []float64
			for _, score := range intersect(r, threshold, math.MaxInt32/2).derivations(nil) {
				if score >= threshold {
					got = append(got, score)
				}
			}
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
				t.Fatalf("seed %d, round %d: found %v, want %v", seed, round, got, want)
			}
		}
		cases++
		if r.bound() < want[0]+1e-3 {
			tight++
		}
		if len(slices.DeleteFunc(slices.Clone(r.segments), func(s segment) bool { return len(s.rules) > 0 })) > 0 {
			pruned++
		}
	}
	if tight < cases*3/4 || pruned < cases/2 {
		t.Errorf("of %d relaxations, only %d became tight and %d lost rules", cases, tight, pruned)
	}
}

func scramble(r *relaxation, random *rand.Rand) {
	for _, p := range r.points[:r.firstPoint[r.goal()]] {
		for i := range p.multipliers {
			p.multipliers[i] = random.NormFloat64()
		}
	}
	for i := range r.segments {
		r.scoreSegment(&r.segments[i])
	}
	r.solve()
}

// Whatever part of a history is known, a word scores at least what it truly does,
// and no more than with a word less known.
func TestForgettingNeverLowersAScore(t *testing.T) {
	for seed := range uint64(100) {
		c, random := synthetic.New(seed), rand.New(rand.NewPCG(seed, 3))
		if len(c.Derivations) == 0 {
			continue
		}
		p, _ := randomProblem(t, c, random)
		g := readGrammar(&p)
		a, words := newAutomaton(&p, g, newMeter(math.MaxInt32)), len(g.spellings[0])
		_, history := a.read(unknownContext, []word{beginSentence})
		for i := 0; i < 30 && words > 2; i++ {
			next := []word{endSentence + 1 + word(random.IntN(words-2))}
			for c := history; c != unknownContext; c = a.parent(c) {
				if more, less := a.score(c, next), a.score(a.parent(c), next); less < more-1e-5 {
					t.Fatalf("seed %d: a word scores %v, but %v with less known", seed, more, less)
				}
			}
			_, history = a.read(history, next)
		}
	}
}
