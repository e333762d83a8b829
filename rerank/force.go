package rerank

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// forcedPool is the most derivations of a reference that are evaluated one by one,
// for the features that forcing cannot follow, unless more are asked for.
const forcedPool = 1000

// Force returns the k best derivations of a reference, their count and their sum,
// under the chart and all the features. If target is not nil, only derivations of
// that tree count.
//
// How a feature is brought in depends on what it reads:
//
//   - One that reads only the words has the same value in all derivations. A
//     language model of word forms is such, and so is any feature that has a method
//     WordsOnly() bool which returns true.
//   - The states of a [Stateful] feature, or of a language model of another
//     factor, split the nodes of the intersection.
//   - Any other is evaluated on the best derivations, one by one.
//
// The count is always exact. So is the rest, unless there are too many states, or
// too many derivations to evaluate. [transducer.Forced.Inexact] then names the features.
func Force(c *transducer.Chart, reference []string, target *tree.Tree, k int, features ...Feature) (*transducer.Forced, error) {
	var tracked, listed []Feature
	o := transducer.ForceOptions{Tree: target}
	for _, f := range features {
		if InChart(c, f) || wordsOnly(f) || !slices.ContainsFunc(weightsOf(c, f), func(w float64) bool { return w != 0 }) {
			continue
		}
		if automaton := automatonOf(c, f); automaton != nil {
			tracked, o.Automata = append(tracked, f), append(o.Automata, automaton)
		} else {
			listed = append(listed, f)
		}
	}
	forced, err := c.ForceWith(reference, poolFor(k, listed), o)
	if errors.Is(err, transducer.ErrTooManyStates) && len(tracked) > 0 {
		listed = append(listed, tracked...)
		o.Automata = nil
		forced, err = c.ForceWith(reference, poolFor(k, listed), o)
	}
	if err != nil || len(forced.Best) == 0 {
		return forced, err
	}
	rescoreForced(forced, features)
	if len(listed) > 0 {
		transducer.Rank(forced.Best)
		if forced.Count.Cmp(big.NewInt(int64(len(forced.Best)))) > 0 {
			forced.Inexact = Names(listed...)
		}
	}
	for i := 1; i < len(forced.Best); i++ { // scoring afresh rounds differently
		forced.Best[i].Score = min(forced.Best[i].Score, forced.Best[i-1].Score)
	}
	forced.Best = forced.Best[:min(k, len(forced.Best))]
	return forced, nil
}

func poolFor(k int, listed []Feature) int {
	if len(listed) > 0 {
		return max(k, forcedPool)
	}
	return max(k, 1)
}

// rescoreForced gives the listed derivations all their features, and moves the sum
// by as much as their own sum moves. That is exact if they are all the derivations,
// and also if what the intersection left out is the same for every derivation.
func rescoreForced(forced *transducer.Forced, features []Feature) {
	before, after := math.Inf(-1), math.Inf(-1)
	for i, t := range forced.Best {
		before = rtg.LogSum{}.Plus(before, t.Score)
		forced.Best[i] = t.Chart.Translation(t.Derivation)
		Rescore(forced.Best[i], features...)
		after = rtg.LogSum{}.Plus(after, forced.Best[i].Score)
	}
	forced.LogSum += after - before
}

func wordsOnly(f Feature) bool {
	w, ok := f.(interface{ WordsOnly() bool })
	_, forLists := f.(ListFeature)
	return forLists || ok && w.WordsOnly()
}

// WordsOnly reports whether all derivations of a string have the same values.
func (l *LanguageModel) WordsOnly() bool { return l.factor == tree.Form }

// WordsOnly reports that all derivations of a string have the same values.
func (*Model1) WordsOnly() bool { return true }

// weightsOf returns the weights of a feature's values.
func weightsOf(c *transducer.Chart, f Feature) []float64 {
	weights := make([]float64, len(f.Names()))
	for i, name := range f.Names() {
		if id := c.Scorer().Feature(name); id >= 0 {
			weights[i] = c.Scorer().Weights()[id]
		}
	}
	return weights
}

// automatonOf returns a feature as a weighted tree automaton, or nil if it is none.
func automatonOf(c *transducer.Chart, f Feature) transducer.StateFunc {
	if c.Forest().Empty() {
		return nil
	}
	var tracker stepper
	switch f := f.(type) {
	case *LanguageModel:
		tracker = newGramTracker(f, c)
	case Stateful:
		tracker = f.Track(c)
	default:
		return nil
	}
	weights := weightsOf(c, f)
	values := make([]float64, len(weights))
	var states []State
	return func(step kbest.Step, tails []int32, root bool) (int32, float64) {
		states = states[:0]
		for _, state := range tails {
			states = append(states, State(state))
		}
		clear(values)
		state := tracker.Step(step, states, values)
		if root {
			tracker.Final(state, values)
		}
		score := 0.0
		for i, w := range weights {
			score += float64(w * values[i])
		}
		return int32(state), score
	}
}

// stepper is a [Tracker] without its bounds.
type stepper interface {
	Step(step kbest.Step, tails []State, values []float64) State
	Final(root State, values []float64)
}
