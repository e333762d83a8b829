package coppice

import (
	"math"
	"math/big"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// List holds the results for one sentence.
type List struct {
	// ID is the sentence's place among all, from 0.
	ID int
	// Translations run from the best down. There are none if the sentence is empty,
	// if the rules do not cover it, or if its reference is out of reach.
	Translations []Translation
	// Forcing is set in the lists of [Store.Force].
	Forcing *Forcing

	uncovered bool
}

// Best returns the first translation, or the zero value if there is none.
func (l List) Best() Translation {
	if len(l.Translations) == 0 {
		return Translation{}
	}
	return l.Translations[0]
}

// Forcing describes all the derivations of a reference.
type Forcing struct {
	// Derivations is their number. It is 0 if the reference is out of reach.
	Derivations *big.Int
	// LogSum is the logarithm of the sum of exp(score) over all of them.
	LogSum float64
	// Missing holds the words of the reference that no rule of the forest writes.
	Missing []string
	// Inexact names any features that could not be evaluated on all derivations. Only
	// their number is then exact.
	Inexact []string
}

// Translation is one translation of a sentence, with the derivation behind it.
type Translation struct {
	Text string
	// Score is the sum of the features, each times its weight. Higher is better.
	Score float64
	// Features holds the value of each feature that is not 0.
	Features map[string]float64
	// Exact says that the translation is proved to hold its rank among all that the
	// forest has.
	Exact bool
	// Gap is the most by which the true holder of that rank could outscore it. It is
	// +Inf if no bound is known.
	Gap float64
	// FromMemory says that the text is that of the model's translation memory. It is
	// then first in its list whatever its score, and its one rule writes all of it.
	FromMemory bool

	// The derivation is kept, since few callers want its tree or its rules.
	derivation *transducer.Translation
	searched   bool
	sentence   *translate.Sentence
	speller    *output.Speller
	model      *handle
}

// String returns the text.
func (t Translation) String() string { return t.Text }

// Tree returns the target tree, which is nil if there are no words. The model must
// still be open, but the tree stays valid after that.
func (t Translation) Tree() (target *tree.Tree, err error) {
	if t.derivation == nil {
		return nil, nil
	}
	err = t.model.use(func() error {
		target = t.speller.Tree(t.sentence, t.derivation)
		return nil
	})
	return target, err
}

// Rules returns the rules of the derivation, each before those that fill its
// frontiers. The model must still be open, but the rules stay valid after that.
func (t Translation) Rules() (rules []*transducer.Rule, err error) {
	if t.derivation == nil {
		return nil, nil
	}
	err = t.model.use(func() error {
		for _, step := range t.derivation.Derivation {
			rules = append(rules, t.derivation.Chart.Rule(step))
		}
		return nil
	})
	return rules, err
}

// collector gathers the engine's results for one sentence into a list.
type collector struct {
	list     List
	sentence *translate.Sentence
	speller  *output.Speller
	model    *handle
}

func newCollector(h *handle, speller *output.Speller, s *translate.Sentence) *collector {
	if h.parent != nil {
		h = h.parent // A translation needs the model, but not the store.
	}
	return &collector{list: List{ID: s.ID, uncovered: s.Uncovered()}, sentence: s, speller: speller, model: h}
}

// Add implements [translate.Answer].
func (c *collector) Add(r translate.Result) error {
	if r.Forced != nil {
		c.list.Forcing = newForcing(r.Forced)
	}
	if r.Translation == nil {
		return nil
	}
	t := Translation{
		Text:     string(c.speller.AppendText(nil, c.sentence, r.Translation)),
		Score:    r.Translation.Score,
		Features: featuresByName(r.Translation),
		Gap:      math.Inf(1),

		derivation: r.Translation.Clone(), sentence: c.sentence, speller: c.speller, model: c.model,
		searched: r.Proof != nil || r.Forced != nil,
	}
	_, t.FromMemory = c.sentence.Recalled(r.Translation)
	switch {
	case r.Exact || r.Proof != nil && r.Proof.Exact:
		t.Exact, t.Gap = true, 0
	case r.Proof != nil && r.Proof.Bounded:
		t.Gap = r.Proof.Gap
	}
	c.list.Translations = append(c.list.Translations, t)
	return nil
}

func newForcing(forced *transducer.Forced) *Forcing {
	f := &Forcing{Derivations: new(big.Int).Set(forced.Count), LogSum: forced.LogSum, Missing: forced.Missing, Inexact: forced.Inexact}
	if f.Derivations.Sign() == 0 {
		f.LogSum = math.Inf(-1)
	}
	return f
}

func featuresByName(t *transducer.Translation) map[string]float64 {
	names := t.Chart.Scorer().Features()
	features := make(map[string]float64, len(t.Features))
	for _, f := range t.Features {
		features[names[f.Feature]] = f.Value
	}
	return features
}
