package contextual

import (
	"sync"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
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

// Feature is a model as a [rerank.Stateful] feature that needs only one state.
type Feature struct {
	model *Model
	// recent spares the translations of one list the reading of their sentence.
	recent sync.Pool
}

// NewFeature returns the feature of a model.
func NewFeature(m *Model) *Feature { return &Feature{model: m} }

// Names implements [rerank.Feature].
func (*Feature) Names() []string { return names }

// Evaluate implements [rerank.Feature].
func (f *Feature) Evaluate(t *transducer.Translation, values []float64) {
	known, _ := f.recent.Get().(*tracker)
	if known == nil || known.chart != t.Chart {
		known = newTracker(f.model, t.Chart)
	}
	rerank.Replay(known, t, values)
	f.recent.Put(known)
}

// Stateless tells searches that the values depend on the step alone.
func (*Feature) Stateless() bool { return true }

// Track implements [rerank.Stateful].
func (f *Feature) Track(c *transducer.Chart) rerank.Tracker { return newTracker(f.model, c) }

func (t *tracker) Step(step kbest.Step, _ []rerank.State, values []float64) rerank.State {
	for i, v := range t.valuesOf(step) {
		values[i] += float64(v)
	}
	return 0
}

func (t *tracker) StepBound(step kbest.Step, weights []float64) (bound float64) {
	for i, v := range t.valuesOf(step) {
		bound += float64(weights[i] * float64(v))
	}
	return bound
}

func (*tracker) Final(rerank.State, []float64) {}

func (*tracker) FinalBound([]float64) float64 { return 0 }
