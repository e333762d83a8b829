package neural

import "github.com/coppice-mt/coppice/internal/base/vector"

// Layer is an affine map. Weights has a row for each input, and Bias is one row.
type Layer struct{ Weights, Bias *Tensor }

// Linear applies a layer to each row of x.
func (t *Tape) Linear(x *Tensor, l Layer) *Tensor {
	y := t.Tensor(x.Rows, l.Weights.Cols)
	for r := range y.Rows {
		copy(y.Row(r), l.Bias.Row(0))
	}
	vector.MulAdd(y.Matrix, x.Matrix, l.Weights.Matrix)
	t.onBackward(func() {
		for r := range y.Rows {
			vector.Add(l.Bias.Grad.Row(0), y.Grad.Row(r))
		}
		vector.TransposedMulAdd(l.Weights.Grad, x.Matrix, y.Grad)
		vector.MulAdd(x.Grad, y.Grad, t.transposeOf(l.Weights))
	})
	return y
}

// Transpose returns x with rows and columns exchanged.
func (t *Tape) Transpose(x *Tensor) *Tensor {
	y := t.Tensor(x.Cols, x.Rows)
	vector.Transpose(y.Matrix, x.Matrix)
	y.transposed = x.Matrix
	t.onBackward(func() {
		grad := t.Matrix(x.Rows, x.Cols)
		vector.Transpose(grad, y.Grad)
		addMatrix(x.Grad, grad)
	})
	return y
}

// Bags returns a row for each bag: the sum of the rows of table that it lists.
func (t *Tape) Bags(table *Tensor, bags [][]int32) *Tensor {
	y := t.Tensor(len(bags), table.Cols)
	for r, bag := range bags {
		for _, i := range bag {
			vector.Add(y.Row(r), table.Row(int(i)))
		}
	}
	t.onBackward(func() {
		for r, bag := range bags {
			for _, i := range bag {
				vector.Add(table.Grad.Row(int(i)), y.Grad.Row(r))
				if table.used != nil {
					table.used[i] = true
				}
			}
		}
	})
	return y
}

// Join sets tensors side by side.
func (t *Tape) Join(parts ...*Tensor) *Tensor {
	cols := 0
	for _, part := range parts {
		cols += part.Cols
	}
	y := t.Tensor(parts[0].Rows, cols)
	first := 0
	for _, part := range parts {
		place := y.Columns(first, first+part.Cols)
		copyMatrix(place.Matrix, part.Matrix)
		t.onBackward(func() { addMatrix(part.Grad, place.Grad) })
		first += part.Cols
	}
	return y
}

// Sum adds tensors of one shape.
func (t *Tape) Sum(terms ...*Tensor) *Tensor {
	y := t.Tensor(terms[0].Rows, terms[0].Cols)
	for _, term := range terms {
		addMatrix(y.Matrix, term.Matrix)
		t.onBackward(func() { addMatrix(term.Grad, y.Grad) })
	}
	return y
}

// Tanh returns the hyperbolic tangent of each value.
func (t *Tape) Tanh(x *Tensor) *Tensor {
	y := t.Tensor(x.Rows, x.Cols)
	copyMatrix(y.Matrix, x.Matrix)
	vector.Tanh(y.Data)
	t.onBackward(func() {
		slopes := t.Matrix(y.Rows, y.Cols)
		vector.AddProduct(slopes.Data, y.Data, y.Data)
		vector.Affine(slopes.Data, -1, 1)
		for r := range y.Rows {
			vector.AddProduct(x.Grad.Row(r), slopes.Row(r), y.Grad.Row(r))
		}
	})
	return y
}

// Swish returns x·logistic(x) for each value, a smooth form of max(x, 0).
func (t *Tape) Swish(x *Tensor) *Tensor {
	y := t.Tensor(x.Rows, x.Cols)
	gates := t.Matrix(x.Rows, x.Cols)
	copyMatrix(gates, x.Matrix)
	vector.Logistic(gates.Data)
	for r := range y.Rows {
		vector.AddProduct(y.Row(r), x.Row(r), gates.Row(r))
	}
	t.onBackward(func() {
		// The slope is gate + y·(1 - gate).
		rest := t.Matrix(y.Rows, y.Cols)
		copy(rest.Data, gates.Data)
		vector.Affine(rest.Data, -1, 1)
		vector.AddProduct(gates.Data, y.Data, rest.Data)
		for r := range y.Rows {
			vector.AddProduct(x.Grad.Row(r), gates.Row(r), y.Grad.Row(r))
		}
	})
	return y
}

// Dropout zeroes a random share of the values in training, and scales up the rest
// to keep their mean (Srivastava and others 2014). Outside training it returns x.
func (t *Tape) Dropout(x *Tensor) *Tensor {
	if !t.training {
		return x
	}
	y := t.Tensor(x.Rows, x.Cols)
	masks := make([][]float32, x.Rows)
	for r := range masks {
		masks[r] = t.noise[t.random.IntN(len(t.noise)-x.Cols):]
		vector.AddProduct(y.Row(r), x.Row(r), masks[r])
	}
	t.onBackward(func() {
		for r, mask := range masks {
			vector.AddProduct(x.Grad.Row(r), y.Grad.Row(r), mask)
		}
	})
	return y
}
