//go:build !amd64 || purego

package vector

// Accelerated reports whether this processor runs the assembly.
func Accelerated() bool { return false }

func fastMulAdd(Matrix, factor, Matrix) int           { return 0 }
func fastAddScaled([]float32, float32, []float32) int { return 0 }
func fastAddProduct(_, _, _ []float32) int            { return 0 }
func fastAffine(_ []float32, _, _ float32) int        { return 0 }
func fastDot(_ *[lanes]float32, _, _ []float32) int   { return 0 }
func fastSum(*[lanes]float32, []float32) int          { return 0 }
func fastMax(*[lanes]float32, []float32) int          { return 0 }
func fastExp([]float32) int                           { return 0 }
func fastLogistic([]float32) int                      { return 0 }
func fastAdam(_, _, _, _ []float32, _ *AdamRates) int { return 0 }
func fastTranspose(_, _ Matrix) (rows, cols int)      { return 0, 0 }
