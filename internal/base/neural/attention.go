package neural

import "github.com/coppice-mt/coppice/internal/base/vector"

// Range is the rows from First up to End.
type Range struct{ First, End int }

// Len returns the number of rows.
func (r Range) Len() int { return r.End - r.First }

func (r Range) of(m vector.Matrix) vector.Matrix { return m.RowRange(r.First, r.End) }

// Memory is what attention looks at: a range of rows for each sentence of a batch.
//
// The methods that use it take the ranges of their own rows, also one for each
// sentence. Scores and weights of attention have a column for each position of the
// longest sentence, and zeros beyond the end of their own.
type Memory struct {
	*Tensor
	Sentences []Range
	// Width is the number of columns of scores and weights.
	Width      int
	transposes []vector.Matrix
}

// Remember makes a memory of x.
func (t *Tape) Remember(x *Tensor, sentences []Range) *Memory {
	m := &Memory{Tensor: x, Sentences: sentences}
	for _, s := range sentences {
		transposed := t.Matrix(x.Cols, vector.Padded(s.Len()))
		vector.Transpose(transposed, s.of(x.Matrix))
		m.transposes = append(m.transposes, transposed)
		m.Width = max(m.Width, transposed.Cols)
	}
	return m
}

// addMatches adds to scores the dot products of the rows of x with sentence i.
func (m *Memory) addMatches(scores, x vector.Matrix, i int) {
	vector.MulAdd(scores.ColRange(0, m.transposes[i].Cols), x, m.transposes[i])
}

// addMixtures adds to x the weighted sums of the rows of sentence i.
func (m *Memory) addMixtures(x, weights vector.Matrix, i int) {
	vector.MulAdd(x, weights.ColRange(0, m.Sentences[i].Len()), m.Sentences[i].of(m.Matrix))
}

// addGradient adds the rows of x to the gradient of sentence i, by their weights.
func (m *Memory) addGradient(weights, x vector.Matrix, i int) {
	vector.TransposedMulAdd(m.Sentences[i].of(m.Grad), weights.ColRange(0, m.Sentences[i].Len()), x)
}

// Match returns the dot product of each query with each row of its sentence.
func (t *Tape) Match(queries *Tensor, m *Memory, rows []Range) *Tensor {
	scores := t.Tensor(queries.Rows, m.Width)
	for i, r := range rows {
		m.addMatches(r.of(scores.Matrix), r.of(queries.Matrix), i)
		t.onBackward(func() {
			m.addMixtures(r.of(queries.Grad), r.of(scores.Grad), i)
			m.addGradient(r.of(scores.Grad), r.of(queries.Matrix), i)
		})
	}
	return scores
}

// Mix returns, for each row of weights, the weighted sum of its sentence.
func (t *Tape) Mix(weights *Tensor, m *Memory, rows []Range) *Tensor {
	y := t.Tensor(weights.Rows, m.Cols)
	for i, r := range rows {
		m.addMixtures(r.of(y.Matrix), r.of(weights.Matrix), i)
		t.onBackward(func() {
			m.addMatches(r.of(weights.Grad), r.of(y.Grad), i)
			m.addGradient(r.of(weights.Matrix), r.of(y.Grad), i)
		})
	}
	return y
}

// Softmax turns each row of scores into probabilities over its sentence.
func (t *Tape) Softmax(scores *Tensor, m *Memory, rows []Range) *Tensor {
	y := t.Tensor(scores.Rows, scores.Cols)
	for i, r := range rows {
		n := m.Sentences[i].Len()
		for row := r.First; row < r.End; row++ {
			copy(y.Row(row), scores.Row(row)[:n])
			vector.Softmax(y.Row(row)[:n])
		}
	}
	t.onBackward(func() {
		for row := range y.Rows {
			p, grad := y.Row(row), y.Grad.Row(row)
			vector.AddProduct(scores.Grad.Row(row), p, grad)
			vector.AddScaled(scores.Grad.Row(row), -vector.Dot(p, grad), p)
		}
	})
	return y
}

// Weigh returns, for each row of weights, the weighted sum of that row's own
// features. These are constants: features has weights.Cols rows for each row.
func (t *Tape) Weigh(weights *Tensor, features vector.Matrix) *Tensor {
	y := t.Tensor(weights.Rows, features.Cols)
	for r := range y.Rows {
		for k, weight := range weights.Row(r) {
			vector.AddScaled(y.Row(r), weight, features.Row(r*weights.Cols+k))
		}
	}
	t.onBackward(func() {
		for r := range y.Rows {
			for k := range weights.Cols {
				weights.Grad.Row(r)[k] += vector.Dot(y.Grad.Row(r), features.Row(r*weights.Cols+k))
			}
		}
	})
	return y
}
