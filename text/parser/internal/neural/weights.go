package neural

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// parameter is a matrix that is learned.
type parameter struct {
	vector.Matrix
	spread float64 // the standard deviation of its first, random values
	sparse bool    // a batch uses few of its rows, and only those are updated

	// The rest exists in training alone.
	gradient, mean, square vector.Matrix
	transposed             vector.Matrix // passes gradients back through a product
	used                   []int32       // the rows that this batch has used, if sparse
}

// Weights is the list of the parameters of a network. Making the layers declares
// their shapes; [Train] or [Weights.Unpack] then gives them values.
type Weights struct{ parameters []*parameter }

func (w *Weights) declare(rows, columns int, spread float64) *parameter {
	p := &parameter{Matrix: vector.Matrix{Rows: rows, Cols: columns}, spread: spread}
	w.parameters = append(w.parameters, p)
	return p
}

// randomize readies the parameters for training.
func (w *Weights) randomize(random *rand.Rand) {
	for _, p := range w.parameters {
		fresh := func() vector.Matrix { return vector.NewMatrix(p.Rows, p.Cols) }
		p.Matrix, p.gradient, p.mean, p.square = fresh(), fresh(), fresh(), fresh()
		for i := range p.Rows {
			row := p.Row(i)
			for j := range row {
				row[j] = float32(p.spread * random.NormFloat64())
			}
		}
		if !p.sparse {
			p.transposed = vector.NewMatrix(p.Cols, p.Rows)
			vector.Transpose(p.transposed, p.Matrix)
		}
	}
}

// Packed holds weights in one byte each. A weight is its byte, taken as signed,
// times the scale of its row.
type Packed struct {
	Scales []float32
	Bytes  []byte
}

// Pack rounds the weights.
func (w *Weights) Pack() Packed {
	var packed Packed
	for _, p := range w.parameters {
		for i := range p.Rows {
			largest := float32(1e-20)
			for _, x := range p.Row(i) {
				largest = max(largest, x, -x)
			}
			scale := largest / math.MaxInt8
			packed.Scales = append(packed.Scales, scale)
			for _, x := range p.Row(i) {
				packed.Bytes = append(packed.Bytes, byte(int8(math.Round(float64(x/scale)))))
			}
		}
	}
	return packed
}

// maxScale is far above any scale that training gives, and keeps all sums finite.
const maxScale = 100

// Unpack gives the parameters their values, and frees what training needed.
func (w *Weights) Unpack(packed Packed) error {
	rows, size := 0, 0
	for _, p := range w.parameters {
		rows, size = rows+p.Rows, size+p.Rows*p.Cols
	}
	if len(packed.Scales) != rows || len(packed.Bytes) != size {
		return errors.New("the weights do not fit the network")
	}
	scales, bytes := packed.Scales, packed.Bytes
	for _, p := range w.parameters {
		*p = parameter{Matrix: vector.NewMatrix(p.Rows, p.Cols)}
		for i, scale := range scales[:p.Rows] {
			if !(scale > 0 && scale <= maxScale) {
				return errors.New("a weight is out of range")
			}
			row := p.Row(i)
			for j, b := range bytes[:len(row)] {
				row[j] = scale * float32(int8(b))
			}
			bytes = bytes[len(row):]
		}
		scales = scales[p.Rows:]
	}
	return nil
}
