package translate

import (
	"context"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/engine/outside"
)

// addScorers makes the outside scorers of the options features of the model.
func (m *Model) addScorers() error {
	if len(m.Options.Scorers) == 0 {
		return nil
	}
	taken := m.knownFeatures()
	for _, lm := range m.Options.LanguageModels {
		taken = append(taken, lm.Name, lm.Name+"unk")
	}
	for _, s := range m.Options.Scorers {
		if slices.Contains(taken, s.Name) {
			return fmt.Errorf("found a scorer called %s, want a name that no feature of %s has", s.Name, m.Dir)
		}
	}
	m.scorers = outside.NewPool(m.Options.Scorers, parallel.Threads(m.Options.Threads))
	m.Options.Features = slices.Concat(m.Options.Features, m.scorers.Features())
	return nil
}

// amongScorers changes the work on sentences so that it can wait for outside
// scorers. A scorer's failure is no fault of one sentence, so it calls stop, which
// must end ctx.
func amongScorers[Out any](ctx context.Context, stop context.CancelCauseFunc, pool *outside.Pool, work func(*Sentence) (Out, error)) func(*Sentence) (Out, error) {
	return func(s *Sentence) (out Out, err error) {
		if failure := pool.Work(ctx, func() { out, err = work(s) }); failure != nil {
			stop(failure)
		}
		return out, err
	}
}
