package vector

import "math"

// lanes is the number of float32 values in an AVX2 register.
const lanes = 8

// AddScaled adds a·x to y.
func AddScaled(y []float32, a float32, x []float32) {
	x = x[:len(y)]
	for i := fastAddScaled(y, a, x); i < len(y); i++ {
		y[i] = fma(a, x[i], y[i])
	}
}

// Add adds x to y.
func Add(y, x []float32) { AddScaled(y, 1, x) }

// AddProduct adds x[i]·y[i] to each z[i].
func AddProduct(z, x, y []float32) {
	x, y = x[:len(z)], y[:len(z)]
	for i := fastAddProduct(z, x, y); i < len(z); i++ {
		z[i] = fma(x[i], y[i], z[i])
	}
}

// Affine replaces each x[i] by a·x[i] + b.
func Affine(x []float32, a, b float32) {
	for i := fastAffine(x, a, b); i < len(x); i++ {
		x[i] = fma(a, x[i], b)
	}
}

// Dot returns the sum of x[i]·y[i].
func Dot(x, y []float32) float32 {
	y = y[:len(x)]
	var sums [lanes]float32
	for i := fastDot(&sums, x, y); i < len(x); i++ {
		sums[i%lanes] = fma(x[i], y[i], sums[i%lanes])
	}
	return total(&sums)
}

// Sum returns the sum of x.
func Sum(x []float32) float32 {
	var sums [lanes]float32
	for i := fastSum(&sums, x); i < len(x); i++ {
		sums[i%lanes] += x[i]
	}
	return total(&sums)
}

func total(s *[lanes]float32) float32 {
	return ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
}

// Max returns the greatest number of x, or the least float32 if x is empty.
func Max(x []float32) float32 {
	var highest [lanes]float32
	for i := range highest {
		highest[i] = -math.MaxFloat32
	}
	done := fastMax(&highest, x)
	result := highest[0]
	for _, rest := range [...][]float32{highest[:], x[done:]} {
		for _, v := range rest {
			result = max(result, v)
		}
	}
	return result
}

// Exp replaces each x[i] by its exponential, to about six digits. Arguments
// beyond ±40 count as ±40, so that products of results stay clear of the
// subnormal numbers, on which many processors are slow.
func Exp(x []float32) {
	for i := fastExp(x); i < len(x); i++ {
		x[i] = exp(x[i])
	}
}

// Logistic replaces each x[i] by 1 / (1 + exp(-x[i])).
func Logistic(x []float32) {
	for i := fastLogistic(x); i < len(x); i++ {
		x[i] = 1 / (1 + exp(-x[i]))
	}
}

// Tanh replaces each x[i] by its hyperbolic tangent.
func Tanh(x []float32) {
	Affine(x, 2, 0)
	Logistic(x)
	Affine(x, 2, -1)
}

// Softmax replaces scores by probabilities in proportion to their exponentials.
func Softmax(x []float32) {
	Affine(x, 1, -Max(x))
	Exp(x)
	Affine(x, 1/Sum(x), 0)
}

// AdamRates holds the constants of one update by [Adam].
type AdamRates struct {
	// Mean and Square are the shares that the new gradient has in the running means.
	Mean, Square float32
	// Rate is the learning rate, and Keep what weight decay leaves of a weight.
	Rate, Keep float32
	// Epsilon is added to the mean square, under the root.
	Epsilon float32
}

// Adam moves weights against their gradients (Kingma and Ba 2015). It updates the
// running means of the gradients and of their squares, and clears the gradients.
func Adam(weights, gradients, means, squares []float32, r *AdamRates) {
	n := len(weights)
	gradients, means, squares = gradients[:n], means[:n], squares[:n]
	for i := fastAdam(weights, gradients, means, squares, r); i < n; i++ {
		g := gradients[i]
		means[i] = fma(r.Mean, g-means[i], means[i])
		squares[i] = fma(r.Square, float32(g*g)-squares[i], squares[i])
		move := means[i] / float32(math.Sqrt(float64(squares[i]+r.Epsilon)))
		weights[i] = fma(-r.Rate, move, weights[i]*r.Keep)
		gradients[i] = 0
	}
}
