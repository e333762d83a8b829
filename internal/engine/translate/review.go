package translate

import (
	"github.com/coppice-mt/coppice/internal/engine/confidence"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/contextual"
)

// Review says which words of a translation to check, and how far to trust it.
type Review struct {
	contextual.Review
	// Confidence is the expected [confidence.Agreement] with a reference. It holds
	// only if Calibrated.
	Confidence float64
	Calibrated bool
}

// Reviewer reviews translations. It keeps its reading of the last sentence, so it
// serves one goroutine at a time.
type Reviewer struct {
	model        *contextual.Model
	coefficients map[string]float64

	chart  *transducer.Chart
	review func([]transducer.Token) contextual.Review
}

// NewReviewer returns nil for a model that has no context model, or one that is too
// old to know about adequacy.
func (m *Model) NewReviewer() (*Reviewer, error) {
	context, err := m.Context()
	if context == nil || !context.KnowsAdequacy() {
		return nil, err
	}
	coefficients, err := m.confidence()
	if err != nil {
		return nil, err
	}
	return &Reviewer{model: context, coefficients: coefficients}, nil
}

// Review reviews a translation. The confidence is calibrated on those that have the
// values of all features, so it is left out unless this one has.
func (r *Reviewer) Review(t *transducer.Translation, allFeatures bool) Review {
	if r.chart != t.Chart {
		r.chart, r.review = t.Chart, r.model.Reviewer(t.Chart)
	}
	review := Review{Review: r.review(t.Words), Calibrated: allFeatures && r.coefficients != nil}
	if review.Calibrated {
		review.Confidence = confidence.Estimate(r.coefficients, confidence.Measure(t, review.Review))
	}
	return review
}

// HasAllFeatures reports whether a result has the values of all the model's features.
func (m *Model) HasAllFeatures(r Result) bool {
	return r.Proof != nil || r.Forced != nil || r.Translation.Chart.IsScored() || len(m.Settings.SearchedNames()) == 0
}
