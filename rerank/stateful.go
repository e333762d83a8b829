package rerank

import (
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/transducer"
)

// Stateful is a [Feature] that can be computed bottom-up, from a little state
// for each partial derivation. Searches use it inside the forest, where any
// other feature can only rerank their results.
//
// Evaluate must give what the tracker gives; [Replay] makes sure of that.
// A [LanguageModel] has no tracker, as the searches know it more closely.
//
// A feature whose values depend on the step alone, so that its every state is 0,
// should say so with a method Stateless() bool. Searches are then quicker.
// Its bounds must then be its weighted values, exactly.
type Stateful interface {
	Feature
	// Track returns a tracker for the derivations of one chart.
	Track(c *transducer.Chart) Tracker
}

// State is a tracker's number for all that it must remember of a partial
// derivation, over all of its target components. Partial derivations of one node
// that have the same state must score alike in every larger one. The fewer the
// states, the better the search.
type State int32

// Tracker computes a [Stateful] feature step by step. One goroutine uses it at
// a time. In each method, values and weights follow the feature's Names.
type Tracker interface {
	// Step adds to values what a step contributes, given the states of its
	// tails' derivations, and returns the state of the whole.
	Step(step kbest.Step, tails []State, values []float64) State
	// Final adds to values what is still owed in a state at the root.
	Final(root State, values []float64)

	// StepBound returns a number that the weighted values of Step cannot exceed
	// for any states of the tails. Weights may have either sign. +Inf is always
	// right, but then no search can prove anything without trying everything.
	StepBound(step kbest.Step, weights []float64) float64
	// FinalBound is the same for Final.
	FinalBound(weights []float64) float64
}

// Replay adds to values what a tracker gives along the derivation of t.
func Replay(tracker Tracker, t *transducer.Translation, values []float64) {
	g := t.Chart.Forest().Graph()
	// Read backwards, a preorder has each step after its tails, and the last tail
	// first. A stack that grows downwards thus shows the tails in order.
	stack := make([]State, len(t.Derivation))
	top := len(stack)
	for i := len(t.Derivation) - 1; i >= 0; i-- {
		step := t.Derivation[i]
		arity := len(g.Tails(step.Edge))
		state := tracker.Step(step, stack[top:top+arity], values)
		top += arity - 1
		stack[top] = state
	}
	tracker.Final(stack[top], values)
}
