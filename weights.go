package coppice

import (
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/transducer"
)

// Weights gives each feature its weight. It is a value that never changes, so any
// number of goroutines may share it. The zero value weighs every feature 0.
//
// A model's weights also carry its first-pass weights, which take their place where
// the language models are left out. Weights that are read from a file serve either pass.
type Weights struct{ weights translate.Weights }

// ReadWeights reads weights as a model's weights.txt has them: "name=value", or
// "name value", on each line.
func ReadWeights(r io.Reader) (Weights, error) {
	text, _, err := openText(r, "weights")
	if err != nil {
		return Weights{}, err
	}
	list, err := model.ParseWeights(text)
	return Weights{translate.Weights{List: list, Origin: text.Name()}}, err
}

// Get returns the weight of a feature, which is 0 if it has none.
func (w Weights) Get(feature string) float64 { return w.weights.List.Map()[feature] }

// With returns the weights with one of them changed, in both passes. If the model has
// no feature of that name, any question under the result fails.
func (w Weights) With(feature string, weight float64) Weights {
	changed := w.weights
	changed.List = withWeight(changed.List, feature, weight)
	if changed.FirstPass != nil {
		changed.FirstPass = withWeight(changed.FirstPass, feature, weight)
	}
	if !slices.Contains(changed.Chosen, feature) {
		changed.Chosen = append(slices.Clone(changed.Chosen), feature)
	}
	return Weights{changed}
}

func withWeight(list model.Weights, feature string, weight float64) model.Weights {
	list = slices.Clone(list)
	i := slices.IndexFunc(list, func(f transducer.Feature) bool { return f.Name == feature })
	if i < 0 {
		return append(list, transducer.Feature{Name: feature, Value: weight})
	}
	list[i].Value = weight
	return list
}

// FirstPass returns the weights under which [Store.KBest] lists a store that is not
// scored. They then serve every question.
func (w Weights) FirstPass() Weights { return Weights{w.weights.OfFirstPass()} }

// All yields each feature's name and weight.
func (w Weights) All() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for _, f := range w.weights.List {
			if !yield(f.Name, f.Value) {
				return
			}
		}
	}
}

// String returns the weights in the form that [ReadWeights] reads.
func (w Weights) String() string {
	var text strings.Builder
	_ = w.weights.List.Write(&text) // Writing to a string cannot fail.
	return text.String()
}

// weightsOf returns the weights of a weighing, which is nil in a model or store
// that was never opened.
func weightsOf(w *translate.Weighing) Weights {
	if w == nil {
		return Weights{}
	}
	return Weights{w.Weights}
}

// weigh returns the model of a weighing under these weights.
func (w Weights) weigh(old *translate.Weighing) *translate.Weighing {
	if old == nil {
		return nil
	}
	return old.Model.Weigh(w.weights)
}
