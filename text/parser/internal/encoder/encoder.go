// Package encoder is what the parser's two networks have in common: the features
// of words, the layers that read them in context, and the course of training.
package encoder

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/base/neural"
)

// Shape gives the sizes of an [Encoder].
type Shape struct {
	Width  int // of the vector of a feature
	Cells  int // of one direction of a layer
	Layers int
}

// Valid reports whether the sizes are within reason.
func (s Shape) Valid() bool {
	const widest, deepest = 1024, 8
	return min(s.Width, s.Cells, s.Layers) > 0 && max(s.Width, s.Cells) <= widest && s.Layers <= deepest
}

// Encoder gives each word a vector that depends on its whole sentence. It sums
// the vectors of the word's features, and passes them through a stack of
// bidirectional LSTMs (Kiperwasser and Goldberg 2016). Each layer after the first
// adds to the output of the one below, which speeds up learning.
type Encoder struct {
	// Parallel allows a second thread. The result is the same without.
	Parallel bool

	features *neural.Tensor
	layers   []neural.Bidirectional
}

// New declares an encoder for so many features. It gives 2·Cells columns.
func New(p *neural.Parameters, features int, shape Shape) *Encoder {
	e := &Encoder{features: p.Table(features, shape.Width)}
	inputs := shape.Width
	for range shape.Layers {
		e.layers = append(e.layers, p.Bidirectional(inputs, shape.Cells))
		inputs = 2 * shape.Cells
	}
	return e
}

// Apply returns a row for each word of each sentence, in order. A word is a bag
// of features.
func (e *Encoder) Apply(t *neural.Tape, sentences [][][]int32) *neural.Tensor {
	lengths := make([]int, len(sentences))
	for i, sentence := range sentences {
		lengths[i] = len(sentence)
	}
	x := t.Bags(e.features, slices.Concat(sentences...))
	for i, layer := range e.layers {
		out := t.ReadBothWays(t.Dropout(x), layer, lengths, e.Parallel)
		if i > 0 {
			out = t.Sum(out, x)
		}
		x = out
	}
	return t.Dropout(x)
}
