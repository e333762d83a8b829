package translate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Pass says which of a model's features take part in a score.
type Pass int

const (
	// AllFeatures scores whole forests with the language models too, which takes a search.
	AllFeatures Pass = iota
	// FirstPass scores them with the features of the chart alone, which is exact.
	FirstPass
	// Scored reads the charts of a scored store, which have all features and need no search.
	Scored
)

// Weights are weights by name, with what messages need to know of their origin.
type Weights struct {
	List model.Weights
	// Origin is what messages call them, such as the path of their file.
	Origin string
	// FirstPass, unless it is nil, takes the place of List in a first pass.
	FirstPass       model.Weights
	FirstPassOrigin string
	// Chosen names those that a program has set one by one. A file may well hold
	// the weight of a feature that is not in use, but here that is a mistake.
	Chosen []string
}

// OfFirstPass returns the weights that a first pass takes, as weights for any pass.
func (w Weights) OfFirstPass() Weights {
	if w.FirstPass != nil {
		w.List, w.Origin = w.FirstPass, cmp.Or(w.FirstPassOrigin, "the first-pass weights")
	}
	return w
}

// OwnWeights reads the weights that the model's directory holds.
func (m *Model) OwnWeights() (w Weights, err error) {
	w.Origin, w.FirstPassOrigin = m.Path(model.WeightsFile), m.Path(m.Settings.FirstPass)
	if w.List, err = model.ReadOwnWeights(w.Origin); err != nil {
		return w, err
	}
	w.FirstPass, err = m.FirstPassWeights()
	return w, err
}

// Weighing is a model under one set of weights. It is safe for concurrent use.
//
// A scorer sorts each group of rules once, when a sentence first needs it. So a
// weighing keeps its scorers, and later questions profit from earlier ones.
type Weighing struct {
	Model   *Model
	Weights Weights

	mutex    sync.Mutex
	scorings map[scoringKey]*scoring
}

// scoringKey tells scorers apart. The back-off chain is part of it because its
// steps bring features of their own.
type scoringKey struct {
	chain  string
	stored string // the features of a scored store
	pass   Pass
}

// Weigh returns the model under the given weights.
func (m *Model) Weigh(w Weights) *Weighing {
	w.Origin = cmp.Or(w.Origin, "the weights")
	return &Weighing{Model: m, Weights: w, scorings: map[scoringKey]*scoring{}}
}

// scoring returns the scoring of some forests in a pass.
func (w *Weighing) scoring(forests Forests, pass Pass) (*scoring, error) {
	var stored []string
	if pass == Scored {
		if forests.scoring() == nil {
			return nil, fmt.Errorf("%s: found a store that is not scored", forests.Name())
		}
		stored = forests.scoring().Features
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	key := scoringKey{strings.Join(forests.Backoff(), ","), strings.Join(stored, " "), pass}
	if known, ok := w.scorings[key]; ok {
		return known, nil
	}
	s, err := w.newScoring(forests.Backoff(), pass, stored)
	if err == nil {
		w.scorings[key] = s
	}
	return s, err
}

// checkWeights checks the values of the weights, and compares their names with
// those of the features in use.
func (m *Model) checkWeights(w Weights, used []string) error {
	for _, weight := range w.List {
		if !(math.Abs(weight.Value) <= model.MaxWeight) {
			return fmt.Errorf("found %v as the weight of %s, want a number within ±%g", weight.Value, weight.Name, model.MaxWeight)
		}
	}
	known := m.knownFeatures()
	for _, name := range w.Chosen {
		if !slices.Contains(used, name) && !slices.Contains(known, name) {
			return fmt.Errorf("found a weight for %q, want one of the features %s", name, strings.Join(known, ", "))
		}
	}
	for _, warning := range w.List.Check(w.Origin, used, known) {
		m.Warn(warning)
	}
	return nil
}

// knownFeatures names the features that may have a weight though they are not in
// use, as the language models are not in a first pass.
func (m *Model) knownFeatures() []string {
	chain, _ := backoff.Chain(m.Settings.Backoff...) // The settings were checked on opening.
	names := slices.Concat(m.Settings.FeatureNames(), rerank.Names(m.Options.Features...))
	return transducer.NewScorer(m.Rules, chain, names...).Features()
}
