// Package neural has the layers of small neural networks, and trains them by
// reverse-mode differentiation.
//
// A [Tensor] is a matrix with a row for each word, or other item, of a batch. Each
// method of a [Tape] computes a new tensor and, in training, notes how to pass
// that tensor's gradient back to its inputs. A loss is the caller's business: it
// adds its derivatives to the gradients of the last tensors, and calls
// [Tape.Backward]. [Parameters.Update] then moves the weights.
//
// Results do not depend on the processor, and outside training a row does not
// depend on the unrelated rows of its batch. Widths should be multiples of
// [vector.Block], as any others are slow.
package neural

import (
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Tensor is a matrix of values. In training, Grad holds the derivative of the loss
// by each of them.
type Tensor struct {
	vector.Matrix
	Grad vector.Matrix

	// transposed is kept from one use to the next within a backward pass.
	transposed vector.Matrix
	// used marks the rows that have a gradient, in a table of embeddings.
	used []bool
}

// Columns returns a view of the columns from first up to end.
func (x *Tensor) Columns(first, end int) *Tensor {
	return &Tensor{Matrix: x.ColRange(first, end), Grad: x.Grad.ColRange(first, end)}
}

// Tape runs a network on one batch at a time, and owns the memory of its tensors.
// The zero value is ready to compute values, but no gradients.
type Tape struct {
	training bool
	backward []func()

	random *rand.Rand
	// noise is a long dropout mask, of which each row takes a random stretch.
	noise []float32

	memory []float32
	taken  int
}

// NewTrainingTape returns a tape that computes gradients, and whose [Tape.Dropout]
// drops the given share of values.
func NewTrainingTape(random *rand.Rand, dropout float32) *Tape {
	t := &Tape{training: true, random: random, noise: make([]float32, 1<<15)}
	for i := range t.noise {
		if random.Float32() >= dropout {
			t.noise[i] = 1 / (1 - dropout)
		}
	}
	return t
}

// Reset ends the life of all tensors and matrices that the tape has made.
func (t *Tape) Reset() { t.backward, t.taken = t.backward[:0], 0 }

// Backward passes the gradients back to the parameters.
func (t *Tape) Backward() {
	for _, pass := range slices.Backward(t.backward) {
		pass()
	}
}

func (t *Tape) onBackward(pass func()) {
	if t.training {
		t.backward = append(t.backward, pass)
	}
}

// Matrix returns a matrix of zeros that lasts until [Tape.Reset].
func (t *Tape) Matrix(rows, cols int) vector.Matrix {
	n := rows * cols
	if t.taken+n > len(t.memory) {
		// Earlier matrices keep the old memory. After a few batches one block holds all.
		t.memory = make([]float32, 2*(len(t.memory)+n))
		t.taken = 0
	}
	data := t.memory[t.taken:][:n:n]
	t.taken += n
	clear(data)
	return vector.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: data}
}

// Tensor returns a tensor of zeros.
func (t *Tape) Tensor(rows, cols int) *Tensor {
	x := &Tensor{Matrix: t.Matrix(rows, cols)}
	if t.training {
		x.Grad = t.Matrix(rows, cols)
	}
	return x
}

// transposeOf returns the transpose of the values of x.
func (t *Tape) transposeOf(x *Tensor) vector.Matrix {
	if x.transposed.Data == nil {
		x.transposed = t.Matrix(x.Cols, x.Rows)
		vector.Transpose(x.transposed, x.Matrix)
	}
	return x.transposed
}

func addMatrix(to, m vector.Matrix) {
	for r := range m.Rows {
		vector.Add(to.Row(r), m.Row(r))
	}
}

func copyMatrix(to, m vector.Matrix) {
	for r := range m.Rows {
		copy(to.Row(r), m.Row(r))
	}
}
