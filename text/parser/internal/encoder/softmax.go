package encoder

import (
	"math"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// LogSoftmax turns scores into the logarithms of probabilities.
func LogSoftmax(scores []float32) {
	best, sum := vector.Max(scores), 0.0
	for _, score := range scores {
		if best-score < 16 { // the others are lost in rounding
			sum += math.Exp(float64(score - best))
		}
	}
	vector.Affine(scores, 1, -best-float32(math.Log(sum)))
}

// CrossEntropy sets the gradient of the loss −weight·log softmax(scores)[right].
func CrossEntropy(gradient, scores []float32, right int, weight float32) {
	gradient = gradient[:copy(gradient, scores)]
	vector.Softmax(gradient)
	gradient[right]--
	vector.Affine(gradient, weight, 0)
}
