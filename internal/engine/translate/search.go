package translate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// Rerank asks for the best translations under all features. If unique is set, it
// asks for distinct strings.
func (e *Engine) Rerank(how search.Options, unique bool) (Question, error) {
	if unique && how.Repeats == rerank.Keep {
		how.Repeats = rerank.Drop
	}
	if err := e.checkSearch(how); err != nil {
		return Question{}, err
	}
	ask := func(s *Sentence, c *transducer.Chart, add func(Result)) error {
		found, err := e.Search(c, s.Stoppable(how))
		for rank, t := range found.Translations {
			proof := &Proof{Exact: rank < found.Exact}
			proof.Gap, proof.Bounded = found.Gap(rank)
			add(Result{Translation: t, Proof: proof})
		}
		return err
	}
	q := Question{K: how.K, label: "searching", ask: ask, recalls: true, distinct: how.Repeats != rerank.Keep, blank: Result{Proof: &Proof{}}}
	if unique && how.K > 1 && !e.Model.Settings.Flat {
		q.TreeWarning = "a search tells only strings apart, so of the trees of one string it lists the best"
	}
	return q, nil
}

// withDefaults gives options that name no method, or no beam, the model's.
func (e *Engine) withDefaults(how search.Options) search.Options {
	how.Method = cmp.Or(how.Method, e.Model.Settings.Search)
	if how.Method != "beam" { // whose stacks are another thing than the nodes of cube pruning
		how.Beam = cmp.Or(how.Beam, e.Model.Settings.Beam)
	}
	return how
}

// withFirstPass gives the method kbest the weights by which it chooses its list.
func (e *Engine) withFirstPass(how search.Options) (search.Options, error) {
	if how.Method != "kbest" || len(e.Features) == 0 {
		return how, nil
	}
	scorer, err := e.firstPass()
	return how.WithFirstPass(scorer), err
}

func (e *Engine) checkSearch(how search.Options) error {
	if _, err := e.withFirstPass(e.withDefaults(how)); err != nil {
		return err
	}
	err := e.withDefaults(how).Validate()
	if err != nil && how.Validate() == nil {
		return fmt.Errorf("the settings of %s: %w", e.Model.Dir, err)
	}
	return err
}

// Search returns the best translations of a chart under all features.
//
// The back-off step keep promises a translation. So under it, the empty
// translation is not put first if there is another.
func (e *Engine) Search(c *transducer.Chart, how search.Options) (search.Result, error) {
	how, err := e.withFirstPass(e.withDefaults(how))
	if err != nil {
		return search.Result{}, err
	}
	found, err := search.Run(c, e.Features, how)
	if err != nil {
		return found, err
	}
	bestIsEmpty := len(found.Translations) > 0 && isEmpty(found.Translations[0])
	if bestIsEmpty && slices.ContainsFunc(e.Forests.Backoff(), isKeep) {
		return e.searchForWords(c, how, found)
	}
	return found, nil
}

func isKeep(step string) bool { return step == "keep" || step == "keep:always" }

func isEmpty(t *transducer.Translation) bool { return len(t.Words) == 0 }

// searchForWords repeats a search whose best translation was the empty one, and
// leaves that out. It lists distinct strings, since the empty one may have any
// number of derivations.
func (e *Engine) searchForWords(c *transducer.Chart, how search.Options, first search.Result) (search.Result, error) {
	k := max(how.K, 1)
	how.K = k + 1
	if how.Repeats == rerank.Keep {
		how.Repeats = rerank.Drop
	}
	found, err := search.Run(c, e.Features, how)
	found.Translations = slices.DeleteFunc(found.Translations, isEmpty)
	if len(found.Translations) == 0 {
		return first, err
	}
	found.Translations = found.Translations[:min(k, len(found.Translations))]

	// The empty translation outscores all of these, so none of them is exact.
	emptyScore := first.Translations[0].Score
	found.Exact = 0
	found.Bound = max(found.Bound, emptyScore)
	if first.Exact > 0 {
		found.Bound = emptyScore
	}
	return found, err
}
