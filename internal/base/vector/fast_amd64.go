//go:build !purego

package vector

import (
	"sync"

	"golang.org/x/sys/cpu"
)

// Each fast function does as much of a job as the assembly can, from the start,
// and returns the number of elements or columns that it has done.

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F
)

// Accelerated reports whether this processor runs the assembly.
func Accelerated() bool { return hasAVX2 }

// tile is four rows of a product, which the assembly holds in registers while it
// adds all their terms. Steps are in bytes.
type tile struct {
	c, a         [4]*float32
	b            *float32
	aStep, bStep int
	terms        int
}

// rowsWorthPacking is the number of rows of a product from which it pays to copy
// the columns of b that are in use into one block. Rows of b are often a power of
// two apart, and then compete for a few places in the cache.
const rowsWorthPacking = 32

var panels = sync.Pool{New: func() any { return new([termsAtOnce * 4 * Block]float32) }}

func fastMulAdd(c Matrix, a factor, b Matrix) (done int) {
	var panel []float32
	if hasAVX2 && c.Rows >= rowsWorthPacking {
		borrowed := panels.Get().(*[termsAtOnce * 4 * Block]float32)
		defer panels.Put(borrowed)
		panel = borrowed[:]
	}
	for hasAVX2 && done+Block <= c.Cols {
		width := Block
		if hasAVX512 && done+4*Block <= c.Cols {
			width = 4 * Block
		}
		columns := b.ColRange(done, done+width)
		if panel != nil {
			packed := Matrix{b.Rows, width, width, panel}
			for k := range b.Rows {
				copy(packed.Row(k), columns.Row(k))
			}
			columns = packed
		}
		mulAddTiles(c.ColRange(done, done+width), a, columns)
		done += width
	}
	return done
}

// mulAddTiles computes a product that is one tile wide.
func mulAddTiles(c Matrix, a factor, b Matrix) {
	t := tile{b: &b.Data[0], aStep: 4 * a.colStep, bStep: 4 * b.Stride, terms: b.Rows}
	for first := 0; first < c.Rows; first += len(t.c) {
		for r := range t.c {
			// A tile that is short of rows repeats the last, with the same result.
			i := min(first+r, c.Rows-1)
			t.c[r], t.a[r] = &c.Data[i*c.Stride], &a.data[i*a.rowStep]
		}
		if c.Cols == Block {
			tileAVX2(&t)
		} else {
			tileAVX512(&t)
		}
	}
}

// fastTranspose does the top left corner of m that consists of whole 8×8 blocks.
func fastTranspose(to, m Matrix) (rows, cols int) {
	if !hasAVX2 {
		return 0, 0
	}
	rows, cols = m.Rows&^(lanes-1), m.Cols&^(lanes-1)
	for j := 0; j < cols; j += lanes {
		for i := 0; i < rows; i += lanes {
			transposeAVX2(&to.Data[j*to.Stride+i], &m.Data[i*m.Stride+j], 4*to.Stride, 4*m.Stride)
		}
	}
	return rows, cols
}

// wholeLanes returns how many elements of x the assembly can take.
func wholeLanes(x []float32) int {
	if !hasAVX2 {
		return 0
	}
	return len(x) &^ (lanes - 1)
}

func fastAddScaled(y []float32, a float32, x []float32) int {
	n := wholeLanes(y)
	if n > 0 {
		addScaledAVX2(&y[0], &x[0], n, a)
	}
	return n
}

func fastAddProduct(z, x, y []float32) int {
	n := wholeLanes(z)
	if n > 0 {
		addProductAVX2(&z[0], &x[0], &y[0], n)
	}
	return n
}

func fastAffine(x []float32, a, b float32) int {
	n := wholeLanes(x)
	if n > 0 {
		affineAVX2(&x[0], n, a, b)
	}
	return n
}

func fastDot(sums *[lanes]float32, x, y []float32) int {
	n := wholeLanes(x)
	if n > 0 {
		dotAVX2(sums, &x[0], &y[0], n)
	}
	return n
}

func fastSum(sums *[lanes]float32, x []float32) int {
	n := wholeLanes(x)
	if n > 0 {
		sumAVX2(sums, &x[0], n)
	}
	return n
}

func fastMax(highest *[lanes]float32, x []float32) int {
	n := wholeLanes(x)
	if n > 0 {
		maxAVX2(highest, &x[0], n)
	}
	return n
}

func fastExp(x []float32) int {
	n := wholeLanes(x)
	if n > 0 {
		expAVX2(&x[0], n)
	}
	return n
}

func fastLogistic(x []float32) int {
	n := wholeLanes(x)
	if n > 0 {
		logisticAVX2(&x[0], n)
	}
	return n
}

func fastAdam(weights, gradients, means, squares []float32, r *AdamRates) int {
	n := wholeLanes(weights)
	if n > 0 {
		adamAVX2(&weights[0], &gradients[0], &means[0], &squares[0], n, r)
	}
	return n
}

//go:noescape
func tileAVX512(t *tile)

//go:noescape
func tileAVX2(t *tile)

//go:noescape
func transposeAVX2(to, from *float32, toStep, fromStep int)

//go:noescape
func addScaledAVX2(y, x *float32, n int, a float32)

//go:noescape
func addProductAVX2(z, x, y *float32, n int)

//go:noescape
func affineAVX2(x *float32, n int, a, b float32)

//go:noescape
func dotAVX2(sums *[lanes]float32, x, y *float32, n int)

//go:noescape
func sumAVX2(sums *[lanes]float32, x *float32, n int)

//go:noescape
func maxAVX2(highest *[lanes]float32, x *float32, n int)

//go:noescape
func expAVX2(x *float32, n int)

//go:noescape
func logisticAVX2(x *float32, n int)

//go:noescape
func adamAVX2(weights, gradients, means, squares *float32, n int, r *AdamRates)
