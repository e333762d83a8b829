package contextual

import (
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// The values of the feature, for one step.
const (
	targetValue = iota // the log probabilities of the rule's target words
	sourceValue        // those of what it does with its source words
	hitsValue          // the expected number of right target words
	orderValues        // the log probabilities of its orders, one value for each kinship
)

// The values for adequacy follow. A file of version 1 has none.
const (
	droppedValue  = orderValues + int(bitext.Kinships) + iota // source words with no trace
	inventedValue                                             // target words with no cause
	lostValue                                                 // numbers, names, negations and other words that must not go
	numValues
)

var names = []string{"ctx_target", "ctx_source", "ctx_hits", "ctx_child", "ctx_sister", "ctx_grandchild", "dropped", "invented", "lost"}

// Names returns the names of all values that a model may have.
func Names() []string { return names }

// Weights returns untuned weights, which suit about 0.3 on a log10 language model.
func Weights() map[string]float64 {
	weights := map[string]float64{}
	for i, weight := range [numValues]float64{0.085, 0.08, 0.32, 0.35, 0.13, 0.01, 0, 0, -3} {
		weights[names[i]] = weight
	}
	return weights
}

// Names implements [transducer.LocalFeature].
func (m *Model) Names() []string {
	if m.adequacy == nil {
		return names[:droppedValue:droppedValue]
	}
	return names
}

// ForChart implements [transducer.LocalFeature].
func (m *Model) ForChart(c *transducer.Chart) transducer.StepFunc {
	if c.Forest().Empty() {
		return func(kbest.Step, []float64) {}
	}
	scorer := m.newStepScorer(c)
	return func(step kbest.Step, values []float64) {
		all := scorer.evaluate(step)
		for i := range values {
			values[i] = float64(all[i])
		}
	}
}
