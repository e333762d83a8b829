package transducer

import (
	"fmt"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// LocalFeature is a feature that carries no state: its values depend on one step
// of a derivation, which is a rule at an edge, and on anything in the input.
//
// Such a feature is part of the chart, as the features in the rule table are. So
// the k best, the sums, forcing and tuning are exact under it. It is computed
// when a chart is made, and no stored forest depends on it. It must be safe for
// concurrent use.
type LocalFeature interface {
	// Names names its values, which is how weights refer to them.
	Names() []string
	// ForChart reads a sentence, and returns the function that evaluates its
	// steps. The forest is not empty. The chart has its rules, but it need not
	// have the values of local features, and its weights must not matter.
	ForChart(c *Chart) StepFunc
}

// StepFunc sets values[i], which starts at 0, to a step's value of the feature
// called Names()[i]. One goroutine calls it at a time. A chart asks about all the
// rules of an edge in a row, so work on the edge can be kept between calls.
type StepFunc func(step kbest.Step, values []float64)

// WithLocal returns a scorer whose charts have the given features as well. Names
// that are new to it come last among its features, with weight 0.
func (s *Scorer) WithLocal(features ...LocalFeature) *Scorer {
	var names []string
	for _, f := range features {
		names = append(names, f.Names()...)
	}
	out := s.WithFeatures(names...)
	out.local, out.localIDs = slices.Concat(s.local, features), slices.Clone(s.localIDs)
	for _, name := range names {
		out.localIDs = append(out.localIDs, out.Feature(name))
	}
	return out
}

// IsLocal reports whether a [LocalFeature] of the scorer has a value of this name.
func (s *Scorer) IsLocal(name string) bool { return slices.Contains(s.localIDs, s.Feature(name)) }

// localValues holds what the local features say of every step of a chart. It
// does not depend on the weights.
type localValues struct {
	// The rules of an edge are numbered without a gap, so a step's row is the
	// number of its rule plus the offset of its edge.
	offsets []int
	width   int
	rows    []float64
}

func (l *localValues) of(step kbest.Step) []float64 {
	return l.rows[(l.offsets[step.Edge]+int(step.Choice))*l.width:][:l.width]
}

// evaluateLocal asks the scorer's local features about each step of a chart.
func evaluateLocal(c *Chart) *localValues {
	l := &localValues{offsets: make([]int, len(c.ruleWeights)), width: len(c.scorer.localIDs)}
	rows := 0
	for e, w := range c.ruleWeights {
		first, end := ruleRange(w.Choices)
		l.offsets[e] = rows - int(first)
		rows += int(end - first)
	}
	l.rows = make([]float64, rows*l.width)
	column := 0
	for _, f := range c.scorer.local {
		evaluate := f.ForChart(c)
		end := column + len(f.Names())
		for e, w := range c.ruleWeights {
			for _, choice := range w.Choices {
				step := kbest.Step{Edge: rtg.EdgeID(e), Choice: choice.ID}
				evaluate(step, l.of(step)[column:end:end])
			}
		}
		column = end
	}
	return l
}

// ruleRange returns the least half-open range that holds the rules of an edge.
func ruleRange(choices []kbest.Choice) (first, end RuleID) {
	if len(choices) == 0 {
		return 0, 0
	}
	first = choices[0].ID
	for _, choice := range choices {
		first = min(first, choice.ID)
		end = max(end, choice.ID+1)
	}
	return first, end
}

// weighLocal brings the values of local features into the chart's scores.
func (c *Chart) weighLocal(l *localValues) error {
	c.localScores = make([]float64, len(l.rows)/l.width)
	for row := range c.localScores {
		score := c.scorer.dot(c.scorer.localIDs, l.rows[row*l.width:])
		if !inRange(score) {
			return fmt.Errorf("found a step whose score is not a number within ±%g: check the local features and their weights", maxScore)
		}
		c.localScores[row] = score
	}
	// A search that ranks the rules in its own way never needs them sorted.
	c.local, c.localWeights = l, sync.OnceValue(c.sortWithLocal)
	return nil
}

// sortWithLocal gives each edge its own list of rules, as the local features
// rank the rules of one group differently at each place where it matches.
func (c *Chart) sortWithLocal() []kbest.Weight {
	weights := slices.Clone(c.ruleWeights)
	choices := make([]kbest.Choice, 0, len(c.localScores))
	for e, w := range weights {
		first := len(choices)
		for _, choice := range w.Choices {
			choice.Score += c.LocalScore(kbest.Step{Edge: rtg.EdgeID(e), Choice: choice.ID})
			choices = append(choices, choice)
		}
		weights[e].Choices = slices.Clip(choices[first:])
		sortChoices(weights[e].Choices)
	}
	return weights
}

// RuleWeights is [Chart.Weights] without the local features. All ordinary matches
// of a group have the same list here, in every chart of a scorer, so a search can
// prepare a group once and add [Chart.LocalScore] at each place.
func (c *Chart) RuleWeights() []kbest.Weight { return c.ruleWeights }

// LocalScore returns the weighted sum of a step's local features.
func (c *Chart) LocalScore(step kbest.Step) float64 {
	if c.local == nil {
		return 0
	}
	return c.localScores[c.local.offsets[step.Edge]+int(step.Choice)]
}
