package tune

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/rerank/metric"
)

// candidate is a translation as a brute-force check sees it.
type candidate struct {
	features []float64
	stats    metric.BLEUStats
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func sparse(vector []float64) []Feature {
	var features []Feature
	for id, value := range slices.Backward(vector) {
		if value != 0 {
			features = append(features, Feature{int32(id), value})
		}
	}
	return features
}

func poolOf(lists [][]candidate) *Pool {
	pool := NewPool(len(lists))
	for i, list := range lists {
		for _, c := range list {
			pool.Add(i, sparse(c.features), c.stats)
		}
	}
	return pool
}

// smallIntegers makes ties, parallel lines and triple crossings common.
func smallIntegers(random *rand.Rand, n int) []float64 {
	vector := make([]float64, n)
	for i := range vector {
		vector[i] = float64(random.IntN(5) - 2)
	}
	return vector
}

func normals(random *rand.Rand, n int) []float64 {
	vector := make([]float64, n)
	for i := range vector {
		vector[i] = float64(float32(random.NormFloat64()))
	}
	return vector
}

func randomWords(random *rand.Rand, n int) []int32 {
	words := make([]int32, n)
	for i := range words {
		words[i] = random.Int32N(3)
	}
	return words
}

// bruteBLEU scores the first best candidate of each list.
func bruteBLEU(lists [][]candidate, weights, direction []float64, step float64) float64 {
	var sum metric.BLEUStats
	for _, list := range lists {
		var best candidate
		top := math.Inf(-1)
		for _, c := range list {
			if score := dot(weights, c.features) + step*dot(direction, c.features); score > top {
				best, top = c, score
			}
		}
		sum.Add(best.stats)
	}
	return sum.Score()
}

// checkPlateaus compares plateaus with brute force between all crossings of any
// two lines, and returns how many pairs of lines are parallel and equal.
func checkPlateaus(t *testing.T, plateaus []plateau, lists [][]candidate, weights, direction []float64, reach float64) (parallel, equal int) {
	t.Helper()
	steps := []float64{-reach, reach}
	for _, list := range lists {
		for i, a := range list {
			for _, b := range list[:i] {
				rise, run := dot(weights, a.features)-dot(weights, b.features), dot(direction, b.features)-dot(direction, a.features)
				switch {
				case run == 0 && rise == 0:
					equal++
				case run == 0:
					parallel++
				case math.Abs(rise/run) < reach:
					steps = append(steps, rise/run)
				}
			}
		}
	}
	slices.Sort(steps)
	bleuAt, best := smoothed(plateaus, 0), 0.0
	for i := range steps[1:] {
		if math.Atan(steps[i+1])-math.Atan(steps[i]) < 1e-5 {
			continue
		}
		step := (steps[i] + steps[i+1]) / 2
		want := bruteBLEU(lists, weights, direction, step)
		if got := bleuAt(math.Atan(step)); got != want {
			t.Fatalf("BLEU at step %v is %v, want %v", step, got, want)
		}
		best = max(best, want)
	}
	step, _ := bestStep(plateaus, 0, func(float64) float64 { return 0 })
	// The nudge steps off any crossing of two lines with the same statistics.
	if got := bruteBLEU(lists, weights, direction, step+1e-9); got < best {
		t.Fatalf("the best step %v gives %v, but %v can be had", step, got, best)
	}
	return parallel, equal
}

func TestLineSearchEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var search lineSearch
	var parallel, equal, bends int
	for trial := range 3000 {
		vector := smallIntegers
		if trial%3 == 0 {
			vector = normals
		}
		lists := make([][]candidate, 1+random.IntN(4))
		for i := range lists {
			reference := metric.NewReference(randomWords(random, 7))
			for range random.IntN(12) {
				lists[i] = append(lists[i], candidate{vector(random, 3), reference.Stats(randomWords(random, 4+random.IntN(5)))})
			}
		}
		weights, direction := vector(random, 3), vector(random, 3)
		plateaus := search.plateaus(poolOf(lists), weights, direction, listReach)
		p, e := checkPlateaus(t, plateaus, lists, weights, direction, listReach)
		parallel, equal, bends = parallel+p, equal+e, bends+len(plateaus)-1
	}
	if min(parallel, equal, bends) < 2000 {
		t.Errorf("too easy: %d parallel pairs, %d equal pairs, %d bends", parallel, equal, bends)
	}
}

func TestWindowPrefersBroadMaxima(t *testing.T) {
	plateaus := []plateau{{-1, 0.1, 10}, {0.1, 0.101, 30}, {0.101, 0.4, 10}, {0.4, 0.6, 20}, {0.6, 1, 10}}
	free := func(float64) float64 { return 0 }
	for _, c := range []struct{ window, angle, gain float64 }{{0, 0.1005, 20}, {0.05, 0.5, 10}} {
		if step, gain := bestStep(plateaus, c.window, free); math.Abs(math.Atan(step)-c.angle) > 1e-9 || math.Abs(gain-c.gain) > 1e-9 {
			t.Errorf("window %v: angle %v and gain %v, want %+v", c.window, math.Atan(step), gain, c)
		}
	}
}

func TestPoolKeepsOneOfEach(t *testing.T) {
	pool := NewPool(1)
	other := metric.BLEUStats{Match: [4]int32{1}}
	got := []bool{
		pool.Add(0, []Feature{{0, 1}, {2, 3}}, metric.BLEUStats{}),
		pool.Add(0, []Feature{{2, 1}, {1, 0}, {0, 1}, {2, 2 + 1e-12}}, metric.BLEUStats{}),
		pool.Add(0, []Feature{{0, 1}, {2, 3}}, other),
		pool.Add(0, []Feature{{0, 1}}, other),
	}
	if want := []bool{true, false, true, true}; !slices.Equal(got, want) || pool.Len() != 3 {
		t.Errorf("new: %v, want %v; %d kept", got, want, pool.Len())
	}
}

// planted returns a pool in which hidden weights rank the translations by their
// quality. Each translation has so many of the features. The last feature never varies.
func planted(seed uint64, sentences, features, active int) (pool *Pool, hidden []float64) {
	hidden = normals(rand.New(rand.NewPCG(0, 0)), features+1)
	random := rand.New(rand.NewPCG(seed, 1))
	words := []int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	reference := metric.NewReference(words)
	pool = NewPool(sentences)
	for i := range sentences {
		for range 20 {
			vector, quality := []Feature{{int32(features), 1}}, 0.0
			for range active {
				f := Feature{random.Int32N(int32(features)), random.NormFloat64()}
				vector, quality = append(vector, f), quality+hidden[f.ID]*f.Value
			}
			hypothesis := slices.Clone(words)
			for k := max(0, int(6+2*quality/math.Sqrt(float64(active)))); k < len(words); k++ {
				hypothesis[k] = -1
			}
			pool.Add(i, vector, reference.Stats(hypothesis))
		}
	}
	return pool, hidden
}

type optimizer interface {
	Optimize(context.Context, *Pool, []float64) ([]float64, error)
}

func optimized(t *testing.T, o optimizer, pool *Pool, start []float64) []float64 {
	t.Helper()
	weights, err := o.Optimize(t.Context(), pool, start)
	if err != nil {
		t.Fatal(err)
	}
	return weights
}

func TestOptimizersFindPlantedWeights(t *testing.T) {
	pool, hidden := planted(1, 60, 5, 8)
	heldOut, _ := planted(2, 200, 5, 8)
	for name, with := range map[string]func(threads int) optimizer{
		"plain":    func(n int) optimizer { return MERT{Directions: 3, Restarts: 3, Threads: n} },
		"smoothed": func(n int) optimizer { return MERT{Window: 0.05, Pull: 1, Restarts: 3, Average: true, Threads: n} },
		"risk":     func(n int) optimizer { return Risk{Pull: 0.1, Temperature: 0.3, Stages: 2, Threads: n} },
	} {
		for _, start := range [][]float64{{1, 1, 1, 1, 1, 7}, {0, 0, 0, 0, 0, 7}} {
			weights := optimized(t, with(1), pool, start)
			if got, want := heldOut.BLEU(weights), heldOut.BLEU(hidden); got < want-1.5 {
				t.Errorf("%s from %v: held-out BLEU %.1f, want near %.1f", name, start, got, want)
			}
			if weights[5] != 7 {
				t.Errorf("%s moved the weight of a constant feature to %v", name, weights[5])
			}
			if again := optimized(t, with(3), pool, start); !slices.Equal(weights, again) {
				t.Errorf("%s: one thread gives %v, three give %v", name, weights, again)
			}
		}
		stopped, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := with(1).Optimize(stopped, pool, hidden); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", name, err)
		}
		if got := optimized(t, with(1), NewPool(2), hidden); !slices.Equal(got, hidden) {
			t.Errorf("%s on an empty pool: %v", name, got)
		}
	}
}

func TestPullHoldsWeightsNearThePrior(t *testing.T) {
	pool, _ := planted(1, 60, 5, 8)
	start := []float64{1, 1, 1, 1, 1, 1}
	for _, o := range []optimizer{MERT{Pull: 1e5, Restarts: 2}, Risk{Pull: 1e5, Temperature: 1}} {
		for _, w := range optimized(t, o, pool, start) {
			if math.Abs(w-1) > 0.05 {
				t.Errorf("%+v moved a weight from 1 to %v", o, w)
			}
		}
	}
}

func TestRiskLearnsThousandsOfSparseWeights(t *testing.T) {
	const features = 3000
	pool, hidden := planted(1, 1000, features, 4)
	heldOut, _ := planted(2, 300, features, 4)
	start := make([]float64, features+1)
	weights := optimized(t, Risk{Pull: 0.01, Temperature: 10}, pool, start)
	before, after, ideal := heldOut.BLEU(start), heldOut.BLEU(weights), heldOut.BLEU(hidden)
	if after-before < 0.5*(ideal-before) {
		t.Errorf("held-out BLEU went from %.1f to %.1f, want at least half way to %.1f", before, after, ideal)
	}
}

func TestGradientEqualsFiniteDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		lists := make([][]candidate, 6)
		for i := range lists {
			reference := metric.NewReference(randomWords(random, 5), randomWords(random, 8))
			for range 8 {
				lists[i] = append(lists[i], candidate{normals(random, 4), reference.Stats(randomWords(random, 2+random.IntN(9)))})
			}
		}
		prior := normals(random, 4)
		o := newObjective(Risk{Prior: prior, Pull: 0.7}, poolOf(lists), prior)
		o.temperature = 2
		point, gradient, unused := normals(random, 5), make([]float64, 5), make([]float64, 5)
		o.loss(point, gradient)
		for i := range point {
			const h = 1e-5
			up, down := slices.Clone(point), slices.Clone(point)
			up[i], down[i] = up[i]+h, down[i]-h
			if want := (o.loss(up, unused) - o.loss(down, unused)) / (2 * h); math.Abs(gradient[i]-want) > 1e-2 {
				t.Fatalf("gradient %d is %v, want %v", i, gradient[i], want)
			}
		}
	}
}

func BenchmarkLineSearch(b *testing.B) {
	pool, hidden := planted(1, 5000, 10, 10)
	direction := normals(rand.New(rand.NewPCG(5, 6)), len(hidden))
	var search lineSearch
	for b.Loop() {
		search.plateaus(pool, hidden, direction, listReach)
	}
}

func BenchmarkExpectation(b *testing.B) {
	pool, hidden := planted(1, 5000, 10, 10)
	x := newExpectation(pool, len(hidden), 1)
	for b.Loop() {
		x.gain(hidden, 1)
	}
}
