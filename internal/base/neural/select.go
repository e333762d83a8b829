package neural

import "github.com/coppice-mt/coppice/internal/base/vector"

// Select returns the given rows of x, which may repeat.
func (t *Tape) Select(x *Tensor, rows []int) *Tensor {
	y := t.Tensor(len(rows), x.Cols)
	for r, row := range rows {
		copy(y.Row(r), x.Row(row))
	}
	t.onBackward(func() {
		for r, row := range rows {
			vector.Add(x.Grad.Row(row), y.Grad.Row(r))
		}
	})
	return y
}
