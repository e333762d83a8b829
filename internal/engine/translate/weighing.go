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
	// AllFeatures scores with the language models too, which takes a search.
	AllFeatures Pass = iota
	// FirstPass scores with the features of the chart alone, which is exact.
	FirstPass
)

// Weights are weights by name, with what messages need to know of their origin.
type Weights struct {
	List model.Weights
	// Origin is what messages call them, such as the path of their file.
	Origin string
	// Chosen names those that a program has set one by one. A file may well hold
	// the weight of a feature that is not in use, but here that is a mistake.
	Chosen []string
}

// OwnWeights reads the weights that the model's directory holds.
func (m *Model) OwnWeights() (Weights, error) {
	path := m.Path(model.WeightsFile)
	list, err := model.ReadWeights(path, "")
	return Weights{List: list, Origin: path}, err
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
	chain string
	pass  Pass
}

// scoring is all that turns a forest into scored translations.
type scoring struct {
	Scorer *transducer.Scorer
	// Features are those that are not part of the chart.
	Features []rerank.Feature
	// warnOfParseScores is nil unless the parser's scores have no weight.
	warnOfParseScores func()
}

// Weigh returns the model under the given weights.
func (m *Model) Weigh(w Weights) *Weighing {
	w.Origin = cmp.Or(w.Origin, "the weights")
	return &Weighing{Model: m, Weights: w, scorings: map[scoringKey]*scoring{}}
}

// scoring returns the scoring of forests that were decoded with the named chain.
func (w *Weighing) scoring(chain []string, pass Pass) (*scoring, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	key := scoringKey{strings.Join(chain, ","), pass}
	if known, ok := w.scorings[key]; ok {
		return known, nil
	}
	s, err := w.newScoring(chain, pass)
	if err == nil {
		w.scorings[key] = s
	}
	return s, err
}

func (w *Weighing) newScoring(names []string, pass Pass) (*scoring, error) {
	chain, err := backoff.Chain(names...)
	if err != nil {
		return nil, err
	}
	s := new(scoring)
	if pass == AllFeatures {
		if s.Features, err = w.Model.features(); err != nil {
			return nil, err
		}
	}
	unweighted := transducer.NewScorer(w.Model.Rules, chain, rerank.Names(s.Features...)...)
	if err := w.checkWeights(unweighted.Features()); err != nil {
		return nil, err
	}
	byName := w.Weights.List.Map()
	s.Scorer = unweighted.WithWeights(unweighted.Vector(byName))
	if _, ok := byName[transducer.ParseFeature]; !ok {
		warning := model.NoWeight(w.Weights.Origin, []string{transducer.ParseFeature})
		s.warnOfParseScores = sync.OnceFunc(func() { w.Model.Warn(warning) })
	}
	return s, nil
}

// checkWeights checks the values of the weights, and compares their names with
// those of the features in use.
func (w *Weighing) checkWeights(used []string) error {
	for _, weight := range w.Weights.List {
		if !(math.Abs(weight.Value) <= model.MaxWeight) {
			return fmt.Errorf("found %v as the weight of %s, want a number within ±%g", weight.Value, weight.Name, model.MaxWeight)
		}
	}
	known := w.Model.knownFeatures()
	for _, name := range w.Weights.Chosen {
		if !slices.Contains(used, name) && !slices.Contains(known, name) {
			return fmt.Errorf("found a weight for %q, want one of the features %s", name, strings.Join(known, ", "))
		}
	}
	for _, warning := range w.Weights.List.Check(w.Weights.Origin, used, known) {
		w.Model.Warn(warning)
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
