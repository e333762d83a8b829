package vector

import "fmt"

// Block is the number of columns that a product of matrices takes at a time.
const Block = 16

// Padded returns the least multiple of [Block] that is at least n.
func Padded(n int) int { return (n + Block - 1) / Block * Block }

// Matrix is a view of numbers that are stored row by row.
type Matrix struct {
	Rows, Cols int
	// Stride is the distance in Data from the start of one row to that of the next.
	Stride int
	Data   []float32
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{rows, cols, cols, make([]float32, rows*cols)}
}

// Row returns row i.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Stride:][:m.Cols:m.Cols] }

// RowRange returns a view of the rows from first up to end.
func (m Matrix) RowRange(first, end int) Matrix {
	return Matrix{end - first, m.Cols, m.Stride, m.Data[min(first*m.Stride, len(m.Data)):]}
}

// ColRange returns a view of the columns from first up to end.
func (m Matrix) ColRange(first, end int) Matrix {
	return Matrix{m.Rows, end - first, m.Stride, m.Data[min(first, len(m.Data)):]}
}

// factor is the left side of a product. A step for each direction lets one
// routine read a matrix either as it is or transposed.
type factor struct {
	data             []float32
	rowStep, colStep int
}

// MulAdd adds the product a·b to c, which must not overlap them. A row of the
// result does not depend on which other rows are computed with it.
func MulAdd(c, a, b Matrix) {
	checkShapes(c, a.Rows, a.Cols, a, b)
	mulAdd(c, factor{a.Data, a.Stride, 1}, b)
}

// TransposedMulAdd adds the product aᵀ·b to c, which must not overlap them.
func TransposedMulAdd(c, a, b Matrix) {
	checkShapes(c, a.Cols, a.Rows, a, b)
	mulAdd(c, factor{a.Data, 1, a.Stride}, b)
}

// checkShapes stands in for the bounds checks that assembly does not make.
func checkShapes(c Matrix, rows, terms int, a, b Matrix) {
	if c.Rows != rows || b.Rows != terms || c.Cols != b.Cols {
		panic(fmt.Sprintf("vector: %d×%d times %d×%d is not %d×%d", rows, terms, b.Rows, b.Cols, c.Rows, c.Cols))
	}
	for _, m := range [...]Matrix{a, b, c} {
		if m.Rows > 0 && m.Cols > 0 {
			_ = m.Data[(m.Rows-1)*m.Stride+m.Cols-1]
		}
	}
}

// termsAtOnce keeps the part of b that a product is reading in the fastest cache.
const termsAtOnce = 128

func mulAdd(c Matrix, a factor, b Matrix) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	for first := 0; first < b.Rows; first += termsAtOnce {
		left := factor{a.data[first*a.colStep:], a.rowStep, a.colStep}
		right := b.RowRange(first, min(first+termsAtOnce, b.Rows))
		if done := fastMulAdd(c, left, right); done < c.Cols {
			plainMulAdd(c.ColRange(done, c.Cols), left, right.ColRange(done, c.Cols))
		}
	}
}

// Transpose writes the transpose of m into the top left corner of to.
func Transpose(to, m Matrix) {
	if m.Rows == 0 || m.Cols == 0 {
		return
	}
	_, _ = m.Row(m.Rows-1), to.Row(m.Cols - 1)[m.Rows-1] // The assembly checks no bounds.
	rows, cols := fastTranspose(to, m)
	for i := range m.Rows {
		row, j := m.Row(i), 0
		if i < rows {
			j = cols
		}
		for ; j < len(row); j++ {
			to.Data[j*to.Stride+i] = row[j]
		}
	}
}
