package transducer

import (
	"iter"
	"math/bits"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/kbest"
)

// Translation is a derivation with what it yields.
type Translation struct {
	Chart      *Chart
	Derivation kbest.Derivation
	Words      []Token
	// Features holds those that are not zero, in the order of their indices.
	Features []Value
	Score    float64
}

// String returns the words with spaces between them.
func (t *Translation) String() string { return string(t.Append(nil)) }

// Append appends what String returns.
func (t *Translation) Append(text []byte) []byte {
	for i, w := range t.Words {
		if i > 0 {
			text = append(text, ' ')
		}
		text = append(text, t.Chart.Text(w)...)
	}
	return text
}

// Clone returns a copy that shares nothing with t but its chart.
func (t *Translation) Clone() *Translation {
	return &Translation{t.Chart, slices.Clone(t.Derivation), slices.Clone(t.Words), slices.Clone(t.Features), t.Score}
}

// Add adds to a feature, and its weighted value to the score.
func (t *Translation) Add(feature int32, value float64) {
	if value == 0 {
		return
	}
	t.Score += float64(t.Chart.scorer.weights[feature] * value)
	i, found := slices.BinarySearchFunc(t.Features, feature, func(v Value, f int32) int { return int(v.Feature - f) })
	if found {
		t.Features[i].Value += value
	} else {
		t.Features = slices.Insert(t.Features, i, Value{feature, value})
	}
}

// Translation returns the words, the features and the score of a derivation of
// the root, which it keeps.
func (c *Chart) Translation(d kbest.Derivation) *Translation {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	t := &Translation{Chart: c, Derivation: d}
	w.evaluate(t)
	for _, f := range t.Features {
		t.Score += float64(c.scorer.weights[f.Feature] * f.Value)
	}
	return t
}

// KBest lists the translations from the best down: every derivation, or if
// distinct is set, the best derivation of each string. Each step overwrites the
// translation of the step before, so Clone those that are to be kept.
func (c *Chart) KBest(distinct bool) iter.Seq[*Translation] {
	return func(yield func(*Translation) bool) {
		if c.forest.Empty() {
			return
		}
		w := workspaces.Get().(*workspace)
		defer workspaces.Put(w)
		var key kbest.Key
		if distinct {
			key = c.YieldKey()
		}
		w.lister.Reset(c.forest.Graph(), c.weights, key)
		t, root := &Translation{Chart: c}, c.forest.Root()
		for rank := 0; ; rank++ {
			score, ok := w.lister.Score(root, rank)
			if !ok {
				return
			}
			t.Derivation, t.Score = w.lister.Append(t.Derivation[:0], root, rank), score
			if w.evaluate(t); !yield(t) {
				return
			}
		}
	}
}

// workspace is the memory that listing and evaluating derivations needs.
type workspace struct {
	lister  kbest.Lister
	yields  [][]Token // per step of a derivation
	next    []int32   // per step, the first step after its subtree
	sums    []float64 // per feature; all zero between uses
	touched []uint64  // a bit for each feature in sums
	onEdge  []Value
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// evaluate sets the words and features of t from its derivation.
func (w *workspace) evaluate(t *Translation) {
	c, d := t.Chart, t.Derivation
	w.next = subtreeEnds(c, d, w.next)
	w.yields = w.yields[:0]
	if n := len(c.scorer.weights); len(w.sums) != n {
		w.sums, w.touched = make([]float64, n), make([]uint64, (n+63)/64)
	}
	for _, step := range d {
		w.yields = append(w.yields, c.Yield(step.Choice))
		ids, values := c.ruleFeatures(step.Choice)
		for i, id := range ids {
			w.add(id, values[i])
		}
		w.onEdge = c.appendEdgeFeatures(w.onEdge[:0], step.Edge)
		for _, f := range w.onEdge {
			w.add(f.Feature, f.Value)
		}
	}
	t.Words = w.appendWords(t.Words[:0], 0, 0)
	t.Features = t.Features[:0]
	for i, set := range w.touched {
		for ; set != 0; set &= set - 1 {
			id := int32(i*64 + bits.TrailingZeros64(set))
			if w.sums[id] != 0 {
				t.Features = append(t.Features, Value{id, w.sums[id]})
			}
			w.sums[id] = 0
		}
		w.touched[i] = 0
	}
}

func (w *workspace) add(feature int32, value float64) {
	w.sums[feature] += value
	w.touched[uint32(feature)/64] |= 1 << (uint32(feature) % 64)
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
