package neural

import "slices"

// Shape gives the sizes of an [Encoder]. Width and Cells are multiples of 16.
type Shape struct {
	Width   int // of the vector of a feature
	Cells   int // of one direction of a layer
	Layers  int
	Dropout float32
}

// Encoder gives each word a vector that depends on its whole sentence. It sums
// the vectors of the word's features, and passes them through a stack of
// bidirectional LSTMs (Kiperwasser and Goldberg 2016). Each layer after the first
// adds to the output of the one below, which speeds up learning.
type Encoder struct {
	embedding Embedding
	layers    []biLSTM
	dropout   float32
}

// NewEncoder declares an encoder for so many features. It gives 2·Cells columns.
func NewEncoder(w *Weights, features int, shape Shape) Encoder {
	e := Encoder{embedding: NewEmbedding(w, features, shape.Width), dropout: shape.Dropout}
	inputs := shape.Width
	for range shape.Layers {
		e.layers = append(e.layers, biLSTM{newLSTM(w, inputs, shape.Cells), newLSTM(w, inputs, shape.Cells)})
		inputs = 2 * shape.Cells
	}
	return e
}

// Apply returns a row for each word of each sentence, in order. A word is a bag
// of features.
func (e Encoder) Apply(t *Tape, sentences [][][]int32) Node {
	lengths := make([]int, len(sentences))
	for i, sentence := range sentences {
		lengths[i] = len(sentence)
	}
	rightward, leftward := newSchedule(lengths, false), newSchedule(lengths, true)
	x := e.embedding.Apply(t, slices.Concat(sentences...))
	for i, layer := range e.layers {
		out := layer.apply(t, t.Dropout(x, e.dropout), rightward, leftward)
		if i > 0 {
			out = t.Sum(out, x)
		}
		x = out
	}
	return t.Dropout(x, e.dropout)
}
