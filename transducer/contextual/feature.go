package contextual

import (
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/transducer"
)

// The values of the feature. Those of the order model follow, by kinship.
const (
	targetValue = iota // the log probabilities of a rule's target words
	sourceValue        // those of what it does with its source words
	hitsValue          // the expected number of right target words
	orderValues
	numValues = orderValues + int(kinships)
)

var names = []string{"ctx_target", "ctx_source", "ctx_hits", "ctx_child", "ctx_sister", "ctx_grandchild"}

// Names returns the names of the feature's values.
func Names() []string { return names }

// Weights returns untuned weights, which suit about 0.3 on a log10 language model.
func Weights() map[string]float64 {
	weights := map[string]float64{}
	for i, weight := range [numValues]float64{0.085, 0.08, 0.32, 0.35, 0.13, 0.01} {
		weights[names[i]] = weight
	}
	return weights
}

// Names implements [transducer.LocalFeature].
func (*Model) Names() []string { return names }

// ForChart implements [transducer.LocalFeature].
func (m *Model) ForChart(c *transducer.Chart) transducer.StepFunc {
	t := newTracker(m, c)
	return func(step kbest.Step, values []float64) {
		for i, v := range t.evaluate(step) {
			values[i] = float64(v)
		}
	}
}
