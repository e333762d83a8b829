package pipeline

import (
	"context"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// Oracle prints the translations that come closest to each sentence's reference:
// among the top best distinct ones, or if top is 0, in the whole forest.
func (e *Engine) Oracle(ctx context.Context, references [][]string, top int, o Output) error {
	how, err := e.listing(search.Options{Repeats: rerank.Drop}, Output{K: top})
	if err != nil {
		return err
	}
	return e.answer(ctx, "comparing", o, result{}, func(s *Sentence, c *transducer.Chart, pg *page) error {
		var list []*transducer.Translation
		if top == 0 {
			list = search.Oracle(c, e.Features, references[s.ID])
		} else {
			found, err := e.Search(c, how)
			if err != nil {
				return err
			}
			list = found.Translations
			search.SortByBLEU(list, references[s.ID])
		}
		for _, t := range list[:min(len(list), o.K)] {
			pg.add(result{translation: t})
		}
		return nil
	})
}
