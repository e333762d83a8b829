package search

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// trial is a random chart with random features, and all its derivations.
type trial struct {
	seed          uint64
	chart         *transducer.Chart
	features      []rerank.Feature
	all           []answer // from the best down
	discontiguous bool
}

type answer struct {
	text  string
	score float64
}

// eachTrial tests the first n random cases that have derivations, but not too many.
func eachTrial(t *testing.T, n int, test func(*trial)) {
	t.Helper()
	ambiguous, discontiguous, tried := 0, 0, 0
	for seed := uint64(0); tried < n && !t.Failed(); seed++ {
		c := synthetic.New(seed)
		if len(c.Derivations) == 0 || len(c.Derivations) > 300 {
			continue
		}
		tr := newTrial(t, seed, c)
		test(tr)
		if tried++; len(tr.all) > 3 {
			ambiguous++
		}
		if tr.discontiguous {
			discontiguous++
		}
	}
	if !t.Failed() && (ambiguous < n/4 || discontiguous < n/10) {
		t.Errorf("of %d cases, only %d are ambiguous and %d discontiguous", n, ambiguous, discontiguous)
	}
}

// newTrial gives a case up to two language models, and perhaps a stateful and a local
// feature, with weights of either sign, and scores each derivation from its words.
func newTrial(tb testing.TB, seed uint64, c *synthetic.Case) *trial {
	random := rand.New(rand.NewPCG(seed, 1))
	rules, tr := must(c.Model())(tb), &trial{seed: seed}
	var weights []transducer.Feature
	weigh := func(name string) float64 {
		w := (0.2 + random.Float64()) * float64(1-2*(random.IntN(4)/3))
		weights = append(weights, transducer.Feature{Name: name, Value: w})
		return w
	}
	var scorers []func(words []string) float64
	for i := range []int{1, 1, 2, 0}[seed%4] {
		name, lm := fmt.Sprint("lm", i), randomModel(tb, random)
		weight, unknown := weigh(name), weigh(name+"unk")
		tr.features = append(tr.features, rerank.NewLanguageModel(name, lm, tree.Form, rules))
		scorers = append(scorers, func(words []string) float64 {
			logProb, unknowns := lm.ScoreSentence(words)
			return weight*logProb + unknown*float64(unknowns)
		})
	}
	for _, word := range synthetic.Words[:random.IntN(2)+int(seed%4/3)] {
		f := parity(word)
		count, odd := weigh(f.Names()[0]), weigh(f.Names()[1])
		tr.features = append(tr.features, f)
		scorers = append(scorers, func(words []string) float64 {
			n := strings.Count(strings.Join(words, ""), word)
			return count*float64(n/2) + odd*float64(n%2)
		})
	}
	tr.chart = must(c.Chart(weights...))(tb)
	var context float64
	if seed%3 == 0 {
		context = 0.8
		tr.chart = must(synthetic.WithContext(tr.chart, context))(tb)
	}
	for _, d := range c.Derivations {
		a := answer{d.Text(), d.Score + context*d.Context}
		for _, score := range scorers {
			a.score += score(d.Components[0])
		}
		tr.all, tr.discontiguous = append(tr.all, a), tr.discontiguous || d.Discontiguous
	}
	slices.SortStableFunc(tr.all, func(a, b answer) int { return cmp.Compare(b.score, a.score) })
	return tr
}

// best returns the true list.
func (tr *trial) best(k int, repeats rerank.Repeats) []answer {
	seen := map[string]bool{}
	list := slices.DeleteFunc(slices.Clone(tr.all), func(a answer) bool {
		repeated := seen[a.text]
		seen[a.text] = true
		return repeated && repeats == rerank.Drop
	})
	return list[:min(k, len(list))]
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-5 }

// randomModel returns a model of order 1 to 5 that lacks the last word, has gaps
// in its n-grams, and back-off weights of either sign.
func randomModel(tb testing.TB, random *rand.Rand) *ngram.Model {
	order, words := 1+random.IntN(5), append([]string{"<unk>"}, synthetic.Words[:len(synthetic.Words)-1]...)
	var header, body strings.Builder
	for n := 1; n <= order; n++ {
		grams := map[string]bool{}
		for _, w := range append([]string{"<s>", "</s>"}, words...) {
			if n == 1 {
				grams[w] = true
			}
		}
		for range 1 + random.IntN(4*n*n) {
			gram := make([]string, n)
			for i := range gram {
				gram[i] = words[random.IntN(len(words))]
			}
			switch random.IntN(5) {
			case 0:
				gram[0] = "<s>"
			case 1:
				gram[n-1] = "</s>"
			}
			grams[strings.Join(gram, " ")] = true
		}
		fmt.Fprintf(&header, "ngram %d=%d\n", n, len(grams))
		fmt.Fprintf(&body, "\n\\%d-grams:\n", n)
		for _, gram := range slices.Sorted(maps.Keys(grams)) {
			fmt.Fprintf(&body, "%.3f\t%s", -0.01-3*random.Float64(), gram)
			if n < order && random.IntN(3) > 0 {
				fmt.Fprintf(&body, "\t%.3f", 0.5-1.5*random.Float64())
			}
			body.WriteByte('\n')
		}
	}
	return must(ngram.ReadARPA(strings.NewReader("\\data\\\n"+header.String()+body.String()+"\n\\end\\\n"), "random"))(tb)
}

// parity is a stateful feature: the pairs of a word, and whether one is left over.
type parity string

func (p parity) Names() []string { return []string{"pairs-" + string(p), "odd-" + string(p)} }

func (p parity) Track(c *transducer.Chart) rerank.Tracker { return parityTracker{c, string(p)} }

func (p parity) Evaluate(t *transducer.Translation, values []float64) {
	rerank.Replay(p.Track(t.Chart), t, values)
}

type parityTracker struct {
	chart *transducer.Chart
	word  string
}

func (p parityTracker) count(step kbest.Step) (n rerank.State) {
	for _, w := range p.chart.Yield(step.Choice) {
		if w >= 0 && p.chart.Text(w) == p.word {
			n++
		}
	}
	return n
}

func (p parityTracker) Step(step kbest.Step, tails []rerank.State, values []float64) rerank.State {
	n := p.count(step)
	for _, odd := range tails {
		n += odd
	}
	values[0] += float64(n / 2)
	return n % 2
}

func (p parityTracker) Final(root rerank.State, values []float64) { values[1] += float64(root) }

func (p parityTracker) StepBound(step kbest.Step, weights []float64) float64 {
	n := int(p.count(step))
	return max(weights[0]*float64(n/2), weights[0]*float64((n+len(p.chart.Forest().Graph().Tails(step.Edge)))/2))
}

func (p parityTracker) FinalBound(weights []float64) float64 { return max(weights[1], 0) }

// opaque hides all of a feature but that it is one.
type opaque struct{ rerank.Feature }
