package neural

import (
	"math"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Linear is the layer xW + b.
type Linear struct{ weight, bias *parameter }

// NewLinear declares a layer. Its output may have a few spare columns at the end.
func NewLinear(w *Weights, inputs, outputs int) Linear {
	outputs = vector.Padded(outputs)
	return Linear{w.declare(inputs, outputs, Knob("INIT", 0.6)/math.Sqrt(float64(inputs))), w.declare(1, outputs, 0)}
}

// Apply computes the layer for each row of x.
func (l Linear) Apply(t *Tape, x Node) Node {
	out := t.Node(x.Value.Rows, l.weight.Cols)
	l.startWithBias(out.Value)
	vector.MulAdd(out.Value, x.Value, l.weight.Matrix)
	t.Record(func() {
		t.both(
			func() { vector.MulAdd(x.Gradient, out.Gradient, l.weight.transposed) },
			func() { l.learn(x.Value, out.Gradient) })
	})
	return out
}

func (l Linear) startWithBias(out vector.Matrix) {
	for i := range out.Rows {
		copy(out.Row(i), l.bias.Row(0))
	}
}

// learn adds to the gradients of the parameters, given that of the output.
func (l Linear) learn(input, gradient vector.Matrix) {
	vector.TransposedMulAdd(l.weight.gradient, input, gradient)
	for i := range gradient.Rows {
		vector.Add(l.bias.gradient.Row(0), gradient.Row(i))
	}
}

// Embedding is a table with a vector for each of a set of features.
type Embedding struct{ table *parameter }

// NewEmbedding declares a table. Its vectors start small, so that a rare feature
// adds little noise.
func NewEmbedding(w *Weights, features, width int) Embedding {
	table := w.declare(features, width, Knob("EINIT", 0.03))
	table.sparse = true
	return Embedding{table}
}

// Apply returns a row for each bag of features: the sum of their vectors.
func (e Embedding) Apply(t *Tape, bags [][]int32) Node {
	out := t.Node(len(bags), e.table.Cols)
	for i, bag := range bags {
		for _, feature := range bag {
			vector.Add(out.Value.Row(i), e.table.Row(int(feature)))
		}
	}
	t.Record(func() {
		for i, bag := range bags {
			for _, feature := range bag {
				vector.Add(e.table.gradient.Row(int(feature)), out.Gradient.Row(i))
			}
			e.table.used = append(e.table.used, bag...)
		}
	})
	return out
}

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

// Best returns the position of the first of the highest scores.
func Best(scores []float32) int {
	best := 0
	for i, score := range scores {
		if score > scores[best] {
			best = i
		}
	}
	return best
}
