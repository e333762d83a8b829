package tuning

import (
	"context"
	"slices"

	"github.com/coppice-mt/coppice/internal/engine/confidence"
	"github.com/coppice-mt/coppice/internal/engine/model"
)

// calibrate fits the estimate of confidence to the best translations under the given
// weights, and saves it. It takes them from what the last search explored, which is
// near enough and costs no search.
func (t *tuner) calibrate(ctx context.Context, weights []float64) error {
	m := t.model
	reviewer, err := m.Context()
	if reviewer == nil || !reviewer.KnowsAdequacy() {
		return err
	}
	examples := make([]confidence.Example, len(t.sentences))
	gather := func(id int, j *judge) {
		if best := firstOf(j.chart); best != nil {
			measures := confidence.Measure(best, reviewer.Reviewer(j.chart)(best.Words))
			examples[id] = confidence.Example{Measures: measures, Agreement: confidence.Agreement(j.stats(best.Words))}
		}
	}
	visit := t.measure
	if t.searches() {
		visit = t.estimate
	}
	if _, err := visit(ctx, weights, gather); err != nil {
		return err
	}
	examples = slices.DeleteFunc(examples, func(e confidence.Example) bool { return e.Measures == nil })
	if len(examples) == 0 {
		return nil
	}
	coefficients, err := confidence.Fit(examples)
	if err != nil {
		return err
	}
	return model.Weights(coefficients).SaveConfidence(m.Dir)
}
