package translate

import (
	"fmt"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// scoring is all that turns a forest into scored translations.
type scoring struct {
	Scorer *transducer.Scorer
	// Features are those that are not part of the chart.
	Features []rerank.Feature
	// Scored says that the charts are those of a scored store, and have all features.
	Scored bool

	// firstPass returns the scorer under the first-pass weights, or nil if the model
	// has none.
	firstPass func() (*transducer.Scorer, error)
	// warnOfParseScores is nil unless the parser's scores have no weight.
	warnOfParseScores func()
}

// newScoring returns the scoring of forests that were decoded with the named chain.
// If stored is not nil, it names the features of their scored store.
func (w *Weighing) newScoring(steps []string, pass Pass, stored []string) (*scoring, error) {
	chain, err := backoff.Chain(steps...)
	if err != nil {
		return nil, err
	}
	s, weights := &scoring{Scored: stored != nil}, w.Weights
	var unweighted *transducer.Scorer
	if s.Scored {
		unweighted = transducer.NewScorer(w.Model.Rules, chain, stored...)
		if !slices.Equal(unweighted.Features(), stored) {
			return nil, fmt.Errorf("the store was scored with %w than the rules and their back-off steps now have: rescore again", ErrOtherFeatures)
		}
	} else {
		var local []transducer.LocalFeature
		if local, s.Features, err = w.features(pass); err != nil {
			return nil, err
		}
		unweighted = transducer.NewScorer(w.Model.Rules, chain).WithLocal(local...).WithFeatures(rerank.Names(s.Features...)...)
		if pass == FirstPass {
			weights = w.weightsOfFirstPass()
		}
	}
	if err := w.Model.checkWeights(weights, unweighted.Features()); err != nil {
		return nil, err
	}
	byName := weights.List.Map()
	s.Scorer = unweighted.WithWeights(unweighted.Vector(byName))
	s.firstPass = sync.OnceValues(func() (*transducer.Scorer, error) { return w.firstPassScorer(unweighted) })
	if _, ok := byName[transducer.ParseFeature]; !ok {
		warning := model.NoWeight(weights.Origin, []string{transducer.ParseFeature})
		s.warnOfParseScores = sync.OnceFunc(func() { w.Model.Warn(warning) })
	}
	return s, nil
}

// features opens the features of a pass, and sorts them into those that are part
// of the chart and those that a search must add.
func (w *Weighing) features(pass Pass) (local []transducer.LocalFeature, searched []rerank.Feature, err error) {
	open := w.Model.features
	switch {
	case pass == FirstPass && w.keepsOldChart():
		open = func() ([]rerank.Feature, error) { return nil, nil }
	case pass == FirstPass:
		open = w.Model.LocalFeatures
	}
	own, err := open()
	if err != nil {
		return nil, nil, err
	}
	for i, f := range slices.Concat(own, w.Model.Options.Features) {
		if inChart := rerank.Locals(f); inChart != nil && (i >= len(own) || !w.keepsOldChart()) {
			local = append(local, inChart...)
		} else if pass != FirstPass {
			searched = append(searched, f)
		}
	}
	return local, searched, nil
}

// keepsOldChart reports whether the model's own local features stay out of the
// chart, as they do for a model of format 1 until it has been tuned.
func (w *Weighing) keepsOldChart() bool {
	return w.Model.Settings.PredatesFirstPass() && w.Weights.FirstPass == nil
}

// weightsOfFirstPass returns the first-pass weights or, failing those, the full ones.
func (w *Weighing) weightsOfFirstPass() Weights {
	if w.Weights.FirstPass == nil {
		w.adviseOldModel()
	}
	return w.Weights.OfFirstPass()
}

// firstPassScorer returns the scorer by which the method kbest chooses its list.
// Weights that have no first pass of their own leave that to the model.
func (w *Weighing) firstPassScorer(unweighted *transducer.Scorer) (*transducer.Scorer, error) {
	weights := w.Weights.FirstPass
	if weights == nil {
		var err error
		if weights, err = w.Model.FirstPassWeights(); weights == nil || err != nil {
			w.adviseOldModel()
			return nil, err
		}
	}
	return unweighted.WithWeights(unweighted.Vector(weights.Map())), nil
}

// adviseOldModel says how a model of format 1 gets first-pass weights, if it has
// features for whose lack they would make up.
func (w *Weighing) adviseOldModel() {
	if m := w.Model; w.keepsOldChart() && len(m.Settings.FeatureNames()) > 0 {
		m.Warn(fmt.Sprintf("%s has no first-pass weights, so this list is chosen by its rules alone; "+
			"to add them: coppice tune --search none -m %[1]s -f DEV.forests --reference DEV.ref", m.Dir))
	}
}

// NeedsSearch reports whether the model has features that cannot be part of a chart.
// It opens none of them.
func (m *Model) NeedsSearch() bool {
	_, hasModel1 := rerank.NewModel1(m.Rules)
	return hasModel1 || len(m.Settings.SearchedNames())+len(m.Options.LanguageModels) > 0 ||
		len(rerank.Locals(m.Options.Features...)) < len(m.Options.Features)
}
