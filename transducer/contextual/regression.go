package contextual

import "math"

// table holds the weights of a logistic regression by hash. Its length is a
// power of two. A cue has a weight for each outcome, and those of one cue lie
// side by side, so that the commonest outcomes share a line of the cache.
type table []float32

func (t table) sum(cues []cue, outcome uint32) (sum float32) {
	mask := uint32(len(t) - 1)
	for _, c := range cues {
		sum += t[(uint32(c)+outcome)&mask]
	}
	return sum
}

func logistic(x float32) float32 { return float32(1 / (1 + math.Exp(-float64(x)))) }

// regression fits a table online by AdaGrad (Duchi, Hazan and Singer 2011): a
// weight's steps shrink with the errors that it has seen, so the rare cues, which
// are most, learn fast while the common ones settle.
type regression struct {
	cells []cell // in the places of a table
	rate  float32
}

// cell keeps a weight beside its squared errors, as fetching them is most of the work.
type cell struct{ weight, squares float32 }

// damping is the squared error that each weight starts with. It keeps a cue that
// is seen once or twice from explaining all.
const damping = 1

// negligible is an error that is not worth a step.
const negligible = 0.004

func newRegression(size int, rate float32) *regression {
	return &regression{make([]cell, size), rate}
}

// sum is that of the table so far.
func (r *regression) sum(cues []cue, outcome uint32) (sum float32) {
	mask := uint32(len(r.cells) - 1)
	for _, c := range cues {
		sum += r.cells[(uint32(c)+outcome)&mask].weight
	}
	return sum
}

func (r *regression) table() table {
	t := make(table, len(r.cells))
	for i, c := range r.cells {
		t[i] = c.weight
	}
	return t
}

// step moves the weights of an outcome against an error, which is the truth
// less its probability.
func (r *regression) step(cues []cue, outcome uint32, err float32) {
	if -negligible < err && err < negligible {
		return
	}
	mask, square, push := uint32(len(r.cells)-1), err*err, r.rate*err
	for _, cue := range cues {
		c := &r.cells[(uint32(cue)+outcome)&mask]
		c.squares += float32(square)
		c.weight += push / float32(math.Sqrt(float64(damping+c.squares)))
	}
}
