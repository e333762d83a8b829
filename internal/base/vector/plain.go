package vector

import (
	"math"
	"runtime"
)

// fma returns a·b + c, rounded once.
func fma(a, b, c float32) float32 {
	if runtime.GOARCH == "arm64" {
		return a*b + c // The compiler makes this one fused instruction there.
	}
	return emulatedFMA(a, b, c)
}

// emulatedFMA works in float64, where the product is exact. Rounding the sum first
// to float64 and then to float32 could go wrong next to a tie, so an inexact sum
// is rounded to the neighbour whose last bit is odd, which is never a tie (Boldo
// and Melquiond 2008).
func emulatedFMA(a, b, c float32) float32 {
	product, addend := float64(float64(a)*float64(b)), float64(c)
	sum := product + addend
	bits := math.Float64bits(sum)
	const belowTie = 1<<28 - 1
	if bits&belowTie != 0 {
		return float32(sum)
	}
	// Knuth's two-sum finds what the addition lost.
	part := sum - product
	switch lost := (product - (sum - part)) + (addend - part); {
	case lost*sum > 0:
		bits++
	case lost*sum < 0:
		bits--
	}
	return float32(math.Float64frombits(bits))
}

func plainMulAdd(c Matrix, a factor, b Matrix) {
	for i := range c.Rows {
		out := c.Row(i)
		for k := range b.Rows {
			x := a.data[i*a.rowStep+k*a.colStep]
			for j, y := range b.Row(k) {
				out[j] = fma(x, y, out[j])
			}
		}
	}
}

// expConstants is read by the assembly too, which relies on the order of its fields.
var expConstants = struct {
	low, high, log2e float32
	// Adding rounder to a small number leaves its nearest integer in the last bits.
	rounder, minusLn2 float32
	// taylor holds the coefficients of the exponential series, the highest first.
	taylor [7]float32
}{-40, 40, math.Log2E, 3 << 22, -math.Ln2, [7]float32{1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1, 1}}

// exp splits x into n·ln 2 + r, where r is small enough for a short series. The
// factor 2ⁿ is then added to the exponent of the result.
func exp(x float32) float32 {
	k := &expConstants
	x = min(max(x, k.low), k.high)
	rounded := fma(x, k.log2e, k.rounder)
	r := fma(rounded-k.rounder, k.minusLn2, x)
	series := k.taylor[0]
	for _, coefficient := range k.taylor[1:] {
		series = fma(series, r, coefficient)
	}
	return math.Float32frombits(math.Float32bits(series) + math.Float32bits(rounded)<<23)
}
