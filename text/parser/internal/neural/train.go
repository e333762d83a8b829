package neural

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Course says what a network is to learn, and for how long.
type Course struct {
	// Lengths gives the number of words of each example.
	Lengths []int
	Epochs  int
	// Parallel allows a second thread. The result is the same without.
	Parallel bool
	// Loss applies the network to some examples, and sets the gradients of its
	// outputs to those of the loss, summed over the words.
	Loss func(t *Tape, examples []int)
	// AfterEpoch, if not nil, is told how many epochs are done.
	AfterEpoch func(epochs int)
}

const (
	// A batch has about a hundredth of the words, within these bounds, so that a
	// small treebank gets enough updates too.
	fewestWords = 32

	warmUp = 0.03 // the share of training in which the rate rises from nothing
)

// Train draws the weights at random and fits them with Adam. The rate of learning
// rises briefly and then falls evenly to nothing. The seed is fixed.
func Train(ctx context.Context, w *Weights, course Course) error {
	random := rand.New(rand.NewPCG(1, 2))
	w.randomize(random)
	tape := &Tape{random: random, parallel: course.Parallel, masks: map[float32][]float32{}}
	adam := vector.AdamRates{Mean: 0.1, Square: float32(Knob("B2", 0.02)), Keep: 1, Epsilon: 1e-8}
	peakRate := Knob("RATE", 0.005)
	for epoch := range course.Epochs {
		batches := drawBatches(course.Lengths, random)
		for i, batch := range batches {
			if err := context.Cause(ctx); err != nil {
				return err
			}
			tape.Reset()
			course.Loss(tape, batch)
			tape.backpropagate()
			done := (float64(epoch) + (float64(i)+0.5)/float64(len(batches))) / float64(course.Epochs)
			adam.Rate = float32(peakRate * math.Min(done/warmUp, 1-done))
			tape.both(func() { w.updateSparse(adam) }, func() { w.updateDense(adam) })
		}
		if course.AfterEpoch != nil {
			course.AfterEpoch(epoch + 1)
		}
	}
	return nil
}

// drawBatches deals the examples into batches, in random order. Those of a batch
// are of roughly one length, which keeps the products of the recurrent layers large.
func drawBatches(lengths []int, random *rand.Rand) [][]int {
	order, blurred, total := random.Perm(len(lengths)), make([]float64, len(lengths)), 0
	for i, length := range lengths {
		blurred[i] = float64(length+4) * (1 + random.Float64())
		total += length
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(blurred[a], blurred[b]) })
	size := min(max(total/100, fewestWords), int(Knob("BATCH", 400)))
	var batches [][]int
	start, words := 0, 0
	for i, example := range order {
		if words += lengths[example]; words >= size || i == len(order)-1 {
			batches = append(batches, order[start:i+1])
			start, words = i+1, 0
		}
	}
	random.Shuffle(len(batches), func(i, j int) { batches[i], batches[j] = batches[j], batches[i] })
	return batches
}

func (p *parameter) update(adam *vector.AdamRates, row int) {
	vector.Adam(p.Row(row), p.gradient.Row(row), p.mean.Row(row), p.square.Row(row), adam)
}

var decay = float32(Knob("DECAY", 0.02))

func (w *Weights) updateDense(adam vector.AdamRates) {
	adam.Keep = 1 - decay*adam.Rate
	for _, p := range w.parameters {
		if !p.sparse {
			for row := range p.Rows {
				p.update(&adam, row)
			}
			vector.Transpose(p.transposed, p.Matrix)
		}
	}
}

var sparseBoost = float32(Knob("BOOST", 3))

// updateSparse moves the rows that the batch used. They move faster than dense
// weights, since most of them have few chances.
func (w *Weights) updateSparse(adam vector.AdamRates) {
	adam.Rate *= sparseBoost
	for _, p := range w.parameters {
		if p.sparse {
			slices.Sort(p.used)
			for _, row := range slices.Compact(p.used) {
				p.update(&adam, int(row))
			}
			p.used = p.used[:0]
		}
	}
}
