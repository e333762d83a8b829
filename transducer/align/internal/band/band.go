// Package band has the four loops of the forward-backward algorithm for a hidden
// Markov model whose transitions lie in a band around the diagonal.
//
// All rows have the length of the first, a positive multiple of [Lanes]. A padded
// row has [Reach] more numbers at either end. On amd64 with AVX2 the loops run in
// assembly. The plain loops here define the order of all roundings, and their
// conversions forbid fused multiply-adds, so both give the same bits.
package band

const (
	// Lanes is how many numbers a vector instruction takes at once.
	Lanes = 8
	// Reach is how far the band extends to either side.
	Reach = 6
	// Width is the number of places in the band.
	Width = 2*Reach + 1
)

// Sums holds a sum for each place in the band, still split by lane.
type Sums [Width][Lanes]float32

// RowLength returns the shortest row that holds n numbers.
func RowLength(n int) int { return (n + Lanes - 1) / Lanes * Lanes }

// Product sets out to a times b, number by number, and returns the sum of out.
func Product(out, a, b []float32) float32 {
	if accelerated {
		return productAVX2(out, a[:len(out)], b[:len(out)])
	}
	return plainProduct(out, a, b)
}

// Mix sets out to x times a plus y times b.
func Mix(out []float32, x float32, a []float32, y float32, b []float32) {
	if accelerated {
		mixAVX2(out, a[:len(out)], b[:len(out)], x, y)
		return
	}
	plainMix(out, a, b, x, y)
}

// Convolve sets each out[i] to base plus the weighted sum of the band around i.
func Convolve(out, padded []float32, weights *[Width]float32, base float32) {
	if accelerated {
		convolveAVX2(out, padded[:len(out)+2*Reach], weights, base)
		return
	}
	plainConvolve(out, padded, weights, base)
}

// Correlate adds each a[i], times the band around i, to the sums.
func Correlate(sums *Sums, a, padded []float32) {
	if accelerated {
		correlateAVX2(sums, a, padded[:len(a)+2*Reach])
		return
	}
	plainCorrelate(sums, a, padded)
}

func plainProduct(out, a, b []float32) float32 {
	var s [Lanes]float32
	for i := range out {
		out[i] = float32(a[i] * b[i])
		s[i%Lanes] += out[i]
	}
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

func plainMix(out, a, b []float32, x, y float32) {
	for i := range out {
		out[i] = float32(x*a[i]) + float32(y*b[i])
	}
}

func plainConvolve(out, padded []float32, weights *[Width]float32, base float32) {
	for i := range out {
		// Two sums halve the wait for each addition.
		near := padded[i:][:Width]
		even, odd := float32(weights[0]*near[0]), base
		for d := 1; d < Width; d += 2 {
			odd += float32(weights[d] * near[d])
			even += float32(weights[d+1] * near[d+1])
		}
		out[i] = even + odd
	}
}

func plainCorrelate(sums *Sums, a, padded []float32) {
	for i, factor := range a {
		for d, near := range padded[i:][:Width] {
			sums[d][i%Lanes] += float32(factor * near)
		}
	}
}
