package metric

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/parallel"
)

const (
	resamples = 1000  // corpora drawn for an interval
	shuffles  = 10000 // trials of the paired test
)

// Result is one metric's view of a corpus: a row of counts per sentence, and
// the formula that scores a sum of rows.
type Result struct {
	rows  [][]float64
	width int
	score func(sum []float64) float64
}

func measure(sentences, width int, score func([]float64) float64, count func(i int, row []float64)) *Result {
	r := &Result{slices.Collect(slices.Chunk(make([]float64, sentences*width), width)), width, score}
	parallel.For(0, sentences, func(_, i int) { count(i, r.rows[i]) })
	return r
}

// Score returns the score of the corpus.
func (r *Result) Score() float64 {
	return r.score(r.sum(func(i int) []float64 { return r.rows[i] }))
}

// sum adds up as many rows as the corpus has sentences.
func (r *Result) sum(row func(i int) []float64) []float64 {
	sum := make([]float64, r.width)
	for i := range r.rows {
		for k, count := range row(i) {
			sum[k] += count
		}
	}
	return sum
}

// Interval returns a 95% confidence interval for the score: the middle 950
// scores of 1,000 corpora drawn from this one with replacement.
func (r *Result) Interval(seed uint64) (low, high float64) { return middle(r.bootstrap(seed)) }

// bootstrap scores resampled corpora. The sentences drawn depend on the seed
// alone, so the samples of two systems are paired.
func (r *Result) bootstrap(seed uint64) []float64 {
	scores := make([]float64, resamples)
	parallel.For(0, resamples, func(_, sample int) {
		random := rand.New(rand.NewPCG(seed, uint64(sample)))
		scores[sample] = r.score(r.sum(func(int) []float64 { return r.rows[random.IntN(len(r.rows))] }))
	})
	return scores
}

func middle(values []float64) (low, high float64) {
	slices.Sort(values)
	tail := len(values) / 40
	return values[tail], values[len(values)-1-tail]
}

// Comparison says how a system differs from a baseline.
type Comparison struct {
	Difference float64 // the system's score less the baseline's
	Low, High  float64 // a 95% interval for Difference, by the paired bootstrap
	P          float64 // the chance of a difference as large, either way, between equally good systems
}

// Compare tests two results of one metric on the same references. It finds P by
// approximate randomisation: if the systems are equally good, swapping their
// translations of any sentences should often give a difference as large.
func Compare(system, baseline *Result, seed uint64) Comparison {
	if len(system.rows) != len(baseline.rows) || system.width != baseline.width {
		panic("metric: Compare needs results of one metric on one corpus")
	}
	c := Comparison{Difference: system.Score() - baseline.Score()}
	differences := system.bootstrap(seed)
	for i, score := range baseline.bootstrap(seed) {
		differences[i] -= score
	}
	c.Low, c.High = middle(differences)

	shuffled := make([]float64, shuffles)
	parallel.For(0, shuffles, func(_, trial int) {
		shuffled[trial] = shuffledDifference(system, baseline, rand.NewPCG(seed, uint64(resamples+trial)))
	})
	asLarge := 1 // the corpus as it is counts as one trial
	for _, d := range shuffled {
		if math.Abs(d) >= math.Abs(c.Difference)-1e-9 {
			asLarge++
		}
	}
	c.P = float64(asLarge) / (shuffles + 1)
	return c
}

func shuffledDifference(a, b *Result, random *rand.PCG) float64 {
	sumA, sumB := make([]float64, a.width), make([]float64, a.width)
	for i, rowA := range a.rows {
		rowB := b.rows[i]
		if random.Uint64()&1 == 1 {
			rowA, rowB = rowB, rowA
		}
		for k := range sumA {
			sumA[k] += rowA[k]
			sumB[k] += rowB[k]
		}
	}
	return a.score(sumA) - a.score(sumB)
}
