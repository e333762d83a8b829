package transducer

import (
	"iter"
	"slices"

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
	if len(t.Words) == 0 {
		return text
	}
	target := &t.Chart.scorer.model.target
	for _, w := range t.Words {
		if int(w) < len(target.formOf) { // the common case of Text, spelled out for speed
			text = append(text, target.words.At(int32(target.formOf[w]))...)
		} else {
			text = append(text, t.Chart.Text(w)...)
		}
		text = append(text, ' ')
	}
	return text[:len(text)-1]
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
	w.start(c)
	t := &Translation{Chart: c, Derivation: d}
	w.evaluate(t)
	for _, f := range t.Features {
		t.Score += float64(c.scorer.weights[f.Feature] * f.Value)
	}
	return t
}

// Words returns the words of a derivation of the root, at a fraction of the cost of
// its [Chart.Translation].
func (c *Chart) Words(d kbest.Derivation) []Token {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	w.next, w.yields = subtreeEnds(c, d, w.next), w.yields[:0]
	for _, step := range d {
		w.yields = append(w.yields, c.Yield(step.Choice))
	}
	return w.appendWords(make([]Token, 0, 2*len(d)), 0, 0)
}

// KBest lists the translations from the best down: every derivation, or if
// distinct is set, the best derivation of each string. Each step overwrites the
// translation of the step before, so Clone those that are to be kept.
func (c *Chart) KBest(distinct bool) iter.Seq[*Translation] {
	if distinct {
		return c.KBestBy(c.YieldKey)
	}
	return c.KBestBy(func() kbest.Key { return nil })
}

// KBestBy is KBest that lists the best derivation of each key. It takes a function
// that makes the key, such as [Chart.TreeKey].
func (c *Chart) KBestBy(newKey func() kbest.Key) iter.Seq[*Translation] {
	return func(yield func(*Translation) bool) {
		if c.forest.Empty() {
			return
		}
		w := workspaces.Get().(*workspace)
		defer workspaces.Put(w)
		w.start(c)
		w.lister.ResetSplit(c.forest.Graph(), c.Weights(), newKey(), c.forest.Origins())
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
