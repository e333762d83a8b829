package synthetic

import (
	"math"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Context is a local feature that values a word by the span of the rule that
// writes it. So it tells apart the derivations of one string, and ranks the rules
// of a group differently from place to place. [Derivation.Context] is its value.
type Context struct{}

// Names implements [transducer.LocalFeature].
func (Context) Names() []string { return []string{"context"} }

// ForChart implements [transducer.LocalFeature].
func (Context) ForChart(c *transducer.Chart) transducer.StepFunc {
	f := c.Forest()
	return func(step kbest.Step, values []float64) {
		node := f.Input().Node(f.Node(f.Graph().Head(step.Edge)).Input)
		for _, token := range c.Yield(step.Choice) {
			if token >= 0 {
				values[0] += wordAt(c.Text(token), *node)
			}
		}
	}
}

func wordAt(word string, node tree.Node) float64 {
	return math.Sin(float64(int32(word[0]) * (1 + node.From + 7*node.To)))
}

// WithContext returns the chart with [Context] at the given weight.
func WithContext(c *transducer.Chart, weight float64) (*transducer.Chart, error) {
	scorer := c.Scorer().WithLocal(Context{})
	weights := append([]float64(nil), scorer.Weights()...)
	weights[scorer.Feature("context")] = weight
	return scorer.WithWeights(weights).Chart(c.Forest())
}
