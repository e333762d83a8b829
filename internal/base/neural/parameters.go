package neural

import (
	"math"
	"math/rand/v2"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Parameters lists the weights of a network. A network first declares their
// shapes, and then either calls [Parameters.Initialize] to train them or
// [Parameters.Load] to use stored ones.
type Parameters struct {
	list    []*parameter
	updates int
}

type parameter struct {
	*Tensor
	// spread is the standard deviation of the first values.
	spread float64
	table  bool
	// These are Adam's running means of the gradients and their squares.
	means, squares vector.Matrix
}

func (p *Parameters) declare(rows, cols int, spread float64, table bool) *Tensor {
	x := &Tensor{Matrix: vector.Matrix{Rows: rows, Cols: cols, Stride: cols}}
	p.list = append(p.list, &parameter{Tensor: x, spread: spread, table: table})
	return x
}

// Table declares embeddings, to be read by [Tape.Bags] alone. An update touches
// only the rows that were read.
func (p *Parameters) Table(rows, cols int) *Tensor { return p.declare(rows, cols, 0.1, true) }

// Bias declares one row that starts at zero.
func (p *Parameters) Bias(cols int) *Tensor { return p.declare(1, cols, 0, false) }

// Layer declares an affine map.
func (p *Parameters) Layer(inputs, outputs int) Layer {
	return Layer{p.declare(inputs, outputs, 1/math.Sqrt(float64(inputs)), false), p.Bias(outputs)}
}

// LSTM declares a recurrent layer.
func (p *Parameters) LSTM(inputs, width int) LSTM {
	return LSTM{p.Layer(inputs, 4*width), p.declare(width, 4*width, 1/math.Sqrt(float64(width)), false)}
}

// Initialize gives the parameters random values, and room for training.
func (p *Parameters) Initialize(random *rand.Rand) {
	for _, x := range p.list {
		zeros := func() vector.Matrix { return vector.NewMatrix(x.Rows, x.Cols) }
		x.Matrix, x.Grad, x.means, x.squares = zeros(), zeros(), zeros(), zeros()
		for i := range x.Data {
			x.Data[i] = (random.Float32() - 0.5) * float32(math.Sqrt(12)*x.spread)
		}
		if x.table {
			x.used = make([]bool, x.Rows)
		}
	}
}

// Values returns the values of each parameter, in the order of declaration.
func (p *Parameters) Values() [][]float32 {
	values := make([][]float32, len(p.list))
	for i, x := range p.list {
		values[i] = x.Data
	}
	return values
}

// Load takes what [Parameters.Values] returned, without copying it, and reports
// whether the sizes fit and all values are moderate numbers. It ends training.
func (p *Parameters) Load(values [][]float32) bool {
	if len(values) != len(p.list) {
		return false
	}
	for i, x := range p.list {
		const mostSquares = 1e12
		if len(values[i]) != x.Rows*x.Cols || !(vector.Dot(values[i], values[i]) < mostSquares) {
			return false
		}
		x.Data = values[i]
		x.Grad = vector.Matrix{}
		x.means = vector.Matrix{}
		x.squares = vector.Matrix{}
	}
	return true
}

// Rates says how far an update goes.
type Rates struct {
	// Layers and Tables are the learning rates.
	Layers, Tables float32
	// Decay, times the learning rate, is the share of itself that a weight loses.
	Decay float32
}

// Update makes one update by Adam with decoupled weight decay (Loshchilov and
// Hutter 2019), and clears the gradients.
func (p *Parameters) Update(rates Rates) {
	p.updates++
	adam := vector.AdamRates{Mean: 0.1, Square: max(0.01, 1/float32(p.updates)), Epsilon: 1e-6}
	for _, x := range p.list {
		x.transposed = vector.Matrix{}
		adam.Rate = rates.Layers
		if x.table {
			adam.Rate = rates.Tables
		}
		adam.Keep = 1 - float32(adam.Rate*rates.Decay)
		if !x.table {
			vector.Adam(x.Data, x.Grad.Data, x.means.Data, x.squares.Data, &adam)
		}
		for r, used := range x.used {
			if used {
				vector.Adam(x.Row(r), x.Grad.Row(r), x.means.Row(r), x.squares.Row(r), &adam)
			}
		}
		clear(x.used)
	}
}
