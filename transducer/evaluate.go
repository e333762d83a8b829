package transducer

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/kbest"
)

// workspace is the memory that listing and evaluating derivations needs.
type workspace struct {
	lister  kbest.Lister
	yields  [][]Token // per step of a derivation
	next    []int32   // per step, the first step after its subtree
	sums    []float64 // per feature; all zero between uses
	touched []uint64  // a bit for each feature in sums

	// The derivations of one list are made of the same few steps, so what the
	// models say of a step is gathered once. A new step replaces whichever had its slot.
	known  [1 << knownBits]knownStep
	era    uint64 // slots of other eras are free
	values []Value
}

const knownBits = 10

type knownStep struct {
	step     kbest.Step
	era      uint64
	yield    []Token
	features []Value
	touches  uint64 // the features below 64, as bits
	beyond   bool   // whether it has others
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// start makes the workspace ready for the derivations of a chart.
func (w *workspace) start(c *Chart) {
	if n := len(c.scorer.weights); len(w.sums) != n {
		w.sums, w.touched = make([]float64, n), make([]uint64, (n+63)/64)
	}
	w.forget()
}

func (w *workspace) forget() { w.era, w.values = w.era+1, w.values[:0] }

func (w *workspace) learn(c *Chart, step kbest.Step, k *knownStep) {
	first := len(w.values)
	w.values = c.AppendFeatures(w.values, step)
	*k = knownStep{step: step, era: w.era, yield: c.Yield(step.Choice), features: w.values[first:]}
	for _, f := range k.features {
		k.touches, k.beyond = k.touches|1<<f.Feature, k.beyond || f.Feature >= 64
	}
}

// evaluate sets the words and features of t from its derivation.
func (w *workspace) evaluate(t *Translation) {
	if len(w.values) > 64<<knownBits { // most of them belong to replaced steps
		w.forget()
	}
	c, d, sums := t.Chart, t.Derivation, w.sums
	w.next = subtreeEnds(c, d, w.next)
	w.yields = slices.Grow(w.yields[:0], len(d))[:len(d)]
	for i, step := range d {
		k := &w.known[(uint32(step.Edge)<<16+uint32(step.Choice))*0x9E3779B1>>(32-knownBits)]
		if k.step != step || k.era != w.era {
			w.learn(c, step, k)
		}
		w.yields[i] = k.yield
		for _, f := range k.features {
			sums[f.Feature] += f.Value
		}
		if w.touched[0] |= k.touches; k.beyond {
			for _, f := range k.features {
				w.touched[f.Feature/64] |= 1 << (f.Feature % 64)
			}
		}
	}
	t.Words = w.appendWords(t.Words[:0], 0, 0)
	t.Features = w.collect(t.Features[:0])
}

// collect appends the sums that are not zero, and clears them.
func (w *workspace) collect(features []Value) []Value {
	for i, set := range w.touched {
		for ; set != 0; set &= set - 1 {
			id := int32(i*64 + bits.TrailingZeros64(set))
			if w.sums[id] != 0 {
				features = append(features, Value{id, w.sums[id]})
			}
			w.sums[id] = 0
		}
		w.touched[i] = 0
	}
	return features
}

// appendWords appends one component of the subtree at a step.
func (w *workspace) appendWords(words []Token, step int32, part int) []Token {
	for _, token := range component(w.yields[step], part) {
		if token >= 0 {
			words = append(words, token)
			continue
		}
		if token == Break {
			break
		}
		tail, tailPart := token.Frontier()
		words = w.appendWords(words, childStep(w.next, step, tail), tailPart)
	}
	return words
}

// component returns a yield from the start of the given component on.
func component(yield []Token, part int) []Token {
	for ; part > 0; part-- {
		yield = yield[slices.Index(yield, Break)+1:]
	}
	return yield
}

// subtreeEnds returns, for each step, the first step after its subtree.
func subtreeEnds(c *Chart, d kbest.Derivation, next []int32) []int32 {
	next = slices.Grow(next[:0], len(d))[:len(d)]
	g := c.forest.Graph()
	for i := len(d) - 1; i >= 0; i-- {
		next[i] = childStep(next, int32(i), len(g.Tails(d[i].Edge)))
	}
	return next
}

// childStep returns the step at which a tail's derivation begins.
func childStep(next []int32, step int32, tail int) int32 {
	child := step + 1
	for ; tail > 0; tail-- {
		child = next[child]
	}
	return child
}
