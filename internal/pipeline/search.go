package pipeline

import (
	"cmp"
	"context"
	"fmt"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// Search returns the best translations of a chart under all features. Options
// that name no method take the model's.
func (e *Engine) Search(c *transducer.Chart, o search.Options) (search.Result, error) {
	o.Method = cmp.Or(o.Method, e.Model.Settings.Search)
	return search.Run(c, e.Features, o)
}

// listing returns the options that give the lists that an output asks for.
func (e *Engine) listing(how search.Options, o Output) (search.Options, error) {
	how.Method, how.K = cmp.Or(how.Method, e.Model.Settings.Search), o.K
	if o.Unique && how.Repeats == rerank.Keep {
		how.Repeats = rerank.Drop
	}
	if err := how.Validate(); err != nil {
		return how, fmt.Errorf("the settings of %s: %w", e.Model.Dir, err)
	}
	return how, nil
}

// Rerank prints the best translations under all features.
func (e *Engine) Rerank(ctx context.Context, how search.Options, o Output) error {
	how, err := e.listing(how, o)
	if err != nil {
		return err
	}
	return e.answer(ctx, "searching", o, result{searched: &certificate{}}, func(_ *Sentence, c *transducer.Chart, pg *page) error {
		found, err := e.Search(c, how)
		for rank, t := range found.Translations {
			proof := &certificate{exact: rank < found.Exact}
			proof.gap, proof.bounded = found.Gap(rank)
			pg.add(result{translation: t, searched: proof})
		}
		return err
	})
}
