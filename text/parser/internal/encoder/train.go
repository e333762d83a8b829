package encoder

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Random is the source of chance in training.
type Random struct{ *rand.Rand }

// Chance returns true with the given probability.
func (r Random) Chance(probability float32) bool { return r.Float32() < probability }

// Course says what a network is to learn, and for how long.
type Course struct {
	// Lengths gives the number of words of each example.
	Lengths []int
	Epochs  int
	// Loss applies the network to some examples, and sets the gradients of its
	// outputs to those of the loss, summed over the words.
	Loss func(t *neural.Tape, random Random, examples []int)
	// AfterEpoch, if not nil, is told how many epochs are done.
	AfterEpoch func(epochs int)
}

const (
	// A batch has about a hundredth of the words, within these bounds, so that a
	// small treebank gets enough updates too.
	smallestBatch, largestBatch = 32, 400

	firstScale = 0.7 // shrinks the random weights, which keeps the gates from saturating
	dropout    = 0.33
	peakRate   = 0.005
	warmUp     = 0.03 // the share of training in which the rate rises from nothing
	tableBoost = 6    // the vector of a feature learns faster, since it is seldom used
	decay      = 0.1
)

// Train draws the weights at random and fits them with Adam. The rate of learning
// rises briefly and then falls evenly to nothing. The seed is fixed.
func Train(ctx context.Context, p *neural.Parameters, course Course) error {
	random := rand.New(rand.NewPCG(1, 2))
	p.Initialize(random)
	for _, values := range p.Values() {
		vector.Affine(values, firstScale, 0)
	}
	tape := neural.NewTrainingTape(random, dropout)
	for epoch := range course.Epochs {
		batches := drawBatches(course.Lengths, random)
		for i, batch := range batches {
			if err := context.Cause(ctx); err != nil {
				return err
			}
			tape.Reset()
			course.Loss(tape, Random{random}, batch)
			tape.Backward()
			done := (float64(epoch) + (float64(i)+0.5)/float64(len(batches))) / float64(course.Epochs)
			rate := float32(peakRate * min(done/warmUp, 1-done))
			p.Update(neural.Rates{Layers: rate, Tables: tableBoost * rate, Decay: decay})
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
	order := random.Perm(len(lengths))
	blurred := make([]float64, len(lengths))
	total := 0
	for i, length := range lengths {
		blurred[i] = float64(length+4) * (1 + random.Float64())
		total += length
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(blurred[a], blurred[b]) })
	size := min(max(total/100, smallestBatch), largestBatch)
	var batches [][]int
	start, words := 0, 0
	for i, example := range order {
		words += lengths[example]
		if words >= size || i == len(order)-1 {
			batches = append(batches, order[start:i+1])
			start, words = i+1, 0
		}
	}
	random.Shuffle(len(batches), func(i, j int) { batches[i], batches[j] = batches[j], batches[i] })
	return batches
}
