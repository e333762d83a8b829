package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// Search returns the best translations of a chart under all features. Options
// that name no method take the model's. Under the back-off step keep, which
// promises a translation, the empty one is not put first if there is another.
func (e *Engine) Search(c *transducer.Chart, o search.Options) (search.Result, error) {
	o.Method = cmp.Or(o.Method, e.Model.Settings.Search)
	found, err := search.Run(c, e.Features, o)
	keeps := func(step string) bool { return step == "keep" || step == "keep:always" }
	if err != nil || len(found.Translations) == 0 || !wordless(found.Translations[0]) || !slices.ContainsFunc(e.Backoff, keeps) {
		return found, err
	}
	return e.searchForWords(c, o, found)
}

func wordless(t *transducer.Translation) bool { return len(t.Words) == 0 }

// searchForWords repeats a search whose best translation was the empty one, and
// leaves that out. It lists distinct strings, since the empty one may have any
// number of derivations.
func (e *Engine) searchForWords(c *transducer.Chart, o search.Options, empty search.Result) (search.Result, error) {
	k := max(o.K, 1)
	if o.K = k + 1; o.Repeats == rerank.Keep {
		o.Repeats = rerank.Drop
	}
	found, err := search.Run(c, e.Features, o)
	if found.Translations = slices.DeleteFunc(found.Translations, wordless); len(found.Translations) == 0 {
		return empty, err
	}
	found.Translations = found.Translations[:min(k, len(found.Translations))]
	found.Exact, found.Bound = 0, max(found.Bound, empty.Translations[0].Score)
	if empty.Exact > 0 {
		found.Bound = empty.Translations[0].Score
	}
	return found, err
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
