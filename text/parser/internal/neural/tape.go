package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Node is the output of a layer.
type Node struct {
	Value vector.Matrix
	// Gradient is that of the loss with respect to Value. It exists in training.
	Gradient vector.Matrix
}

// Tape holds the nodes of one batch. The zero value is a tape for prediction.
// A tape serves one goroutine at a time.
type Tape struct {
	memory   []float32 // for all matrices of the batch
	used     int
	random   *rand.Rand // nil unless training
	backward []func()
	parallel bool
	masks    map[float32][]float32 // long runs of dropout masks, by their rate
}

// Reset frees the nodes for the next batch.
func (t *Tape) Reset() {
	t.used = 0
	t.backward = t.backward[:0]
}

// Training reports whether the tape keeps gradients.
func (t *Tape) Training() bool { return t.random != nil }

// Chance returns true with the given probability in training, and else false.
func (t *Tape) Chance(probability float32) bool {
	return t.Training() && t.random.Float32() < probability
}

// Matrix returns scratch space, filled with zeros and valid until Reset.
func (t *Tape) Matrix(rows, columns int) vector.Matrix {
	size := vector.Padded(rows * columns)
	if t.used+size > len(t.memory) {
		// Earlier matrices keep the old memory alive for as long as they need it.
		t.memory = make([]float32, 2*(t.used+size))
	}
	data := t.memory[t.used:][: rows*columns : rows*columns]
	t.used += size
	clear(data)
	return vector.Matrix{Rows: rows, Cols: columns, Stride: columns, Data: data}
}

// Node returns a node of zeros.
func (t *Tape) Node(rows, columns int) Node {
	n := Node{Value: t.Matrix(rows, columns)}
	if t.Training() {
		n.Gradient = t.Matrix(rows, columns)
	}
	return n
}

// Record notes how a layer passes the gradient of its output back to its inputs.
func (t *Tape) Record(backward func()) {
	if t.Training() {
		t.backward = append(t.backward, backward)
	}
}

func (t *Tape) backpropagate() {
	for _, backward := range slices.Backward(t.backward) {
		backward()
	}
}

// both runs two jobs that write to different places, at once if it may.
func (t *Tape) both(first, second func()) {
	var group sync.WaitGroup
	if t.parallel {
		group.Go(first)
	} else {
		first()
	}
	second()
	group.Wait()
}

// Sum adds two nodes.
func (t *Tape) Sum(a, b Node) Node {
	out := t.Node(a.Value.Rows, a.Value.Cols)
	for i := range a.Value.Rows {
		copy(out.Value.Row(i), a.Value.Row(i))
		vector.Add(out.Value.Row(i), b.Value.Row(i))
	}
	t.Record(func() {
		for i := range a.Value.Rows {
			vector.Add(a.Gradient.Row(i), out.Gradient.Row(i))
			vector.Add(b.Gradient.Row(i), out.Gradient.Row(i))
		}
	})
	return out
}

// Select returns the given rows of x, which may repeat.
func (t *Tape) Select(x Node, rows []int) Node {
	out := t.Node(len(rows), x.Value.Cols)
	for i, row := range rows {
		copy(out.Value.Row(i), x.Value.Row(row))
	}
	t.Record(func() {
		for i, row := range rows {
			vector.Add(x.Gradient.Row(row), out.Gradient.Row(i))
		}
	})
	return out
}

// masked multiplies each row of x by a mask of its own, element by element.
func (t *Tape) masked(x Node, masks [][]float32) Node {
	out := t.Node(x.Value.Rows, x.Value.Cols)
	for i, mask := range masks {
		vector.AddProduct(out.Value.Row(i), x.Value.Row(i), mask)
	}
	t.Record(func() {
		for i, mask := range masks {
			vector.AddProduct(x.Gradient.Row(i), out.Gradient.Row(i), mask)
		}
	})
	return out
}

// Rectify is the leaky rectifier: it shrinks negative elements to a tenth.
func (t *Tape) Rectify(x Node) Node {
	slopeOfSign := [2]float32{1, 0.1} // a table, since a branch would be mispredicted
	slopes := t.Matrix(x.Value.Rows, x.Value.Cols)
	masks := make([][]float32, slopes.Rows)
	for i := range masks {
		mask := slopes.Row(i)
		for j, value := range x.Value.Row(i) {
			mask[j] = slopeOfSign[math.Float32bits(value)>>31]
		}
		masks[i] = mask
	}
	return t.masked(x, masks)
}

// Dropout zeroes a share of the elements in training, and scales up the others.
func (t *Tape) Dropout(x Node, rate float32) Node {
	if !t.Training() {
		return x
	}
	// Each row takes a window of one long mask, which costs one random number.
	const length = 1 << 14
	if t.masks[rate] == nil {
		long := make([]float32, length)
		for i := range long {
			if !t.Chance(rate) {
				long[i] = 1 / (1 - rate)
			}
		}
		t.masks[rate] = long
	}
	long, masks := t.masks[rate], make([][]float32, x.Value.Rows)
	for i := range masks {
		masks[i] = long[t.random.IntN(length-x.Value.Cols):]
	}
	return t.masked(x, masks)
}
