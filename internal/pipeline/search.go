package pipeline

import (
	"context"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// Search says how to find the best translations under all features.
type Search struct {
	// Method names the search, or is "" for the model's.
	Method string
	// Pool is the length of the list that the k-best search reranks.
	Pool int
	// Sum adds up the derivations of one string within that list.
	Sum bool
}

// Rerank prints the best translations under all features.
func (e *Engine) Rerank(ctx context.Context, search Search, o Output) error {
	repeats := rerank.Keep
	if search.Sum {
		repeats = rerank.Sum
	} else if o.Unique {
		repeats = rerank.Drop
	}
	return e.answer(ctx, "searching", o, result{searched: &certificate{}}, func(_ *Sentence, c *transducer.Chart, pg *page) error {
		list, whole := rerank.KBest(c, max(search.Pool, o.K), repeats, e.Features...)
		for _, t := range list[:min(len(list), o.K)] {
			pg.add(result{translation: t, searched: &certificate{exact: whole, bounded: whole}})
		}
		return nil
	})
}
