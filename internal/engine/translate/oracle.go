package translate

import (
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// Oracle asks for the k translations that come closest to each sentence's
// reference. They are chosen among the top best distinct translations or, if top
// is 0, in the whole forest.
func (e *Engine) Oracle(references [][]string, k, top int) (Question, error) {
	how := search.Options{K: top, Repeats: rerank.Drop}
	if err := e.checkSearch(how); err != nil {
		return Question{}, err
	}
	closest := func(c *transducer.Chart, reference []string) ([]*transducer.Translation, error) {
		if top == 0 {
			return search.Oracle(c, e.Features, reference), nil
		}
		found, err := e.Search(c, how)
		search.SortByBLEU(found.Translations, reference)
		return found.Translations, err
	}
	ask := func(s *Sentence, c *transducer.Chart, add func(Result)) error {
		list, err := closest(c, references[s.ID])
		for _, t := range list[:min(len(list), k)] {
			add(Result{Translation: t})
		}
		return err
	}
	return Question{K: k, label: "comparing", ask: ask}, nil
}
