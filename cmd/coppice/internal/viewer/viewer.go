// Package viewer explains what a model does. It prints derivations rule by
// rule, describes a model, draws a forest for Graphviz, and writes a web page on
// which all of that can be explored.
package viewer

import (
	"context"
	"fmt"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// Options say what to show of an engine's forests. The zero value shows the best
// translation of every sentence.
type Options struct {
	// Sentences picks sentences of the store by id; nil means all.
	Sentences []Range
	// K is the most translations to show for a sentence. They are distinct strings.
	K int
	// Search says how to find them; by default, as the model does.
	Search search.Options
	// References, if set, holds one for each sentence, to be forced.
	References *translate.References

	// decodable asks for a chart that can be decoded under other weights.
	decodable bool
	// form is set for the live page.
	form *Form
}

// Range is a run of sentence ids that includes both its ends.
type Range struct{ First, Last int }

// findings is what the engine says of one sentence that has a forest.
type findings struct {
	chart *transducer.Chart
	// decodable has all features, and so needs no search. It is nil unless asked for.
	decodable *transducer.Chart
	search.Result
	// forced is nil if there are no references.
	forced    *transducer.Forced
	reference []string
	// reviewer is nil if the model cannot review a translation.
	reviewer *translate.Reviewer
}

func (o Options) examine(e *translate.Engine, s *translate.Sentence) (*findings, error) {
	chart, err := e.Chart(s)
	if err != nil {
		return nil, err
	}
	f := &findings{chart: chart}
	if f.reviewer, err = e.Model.NewReviewer(); err != nil {
		return nil, err
	}
	how := s.Stoppable(o.Search)
	how.K = max(o.K, 1)
	how.Repeats = rerank.Drop
	if f.Result, err = e.Search(chart, how); err != nil {
		return nil, err
	}
	if o.decodable {
		f.decodable = chart
	}
	if o.decodable && len(e.Features) > 0 {
		exploring := s.Stoppable(search.Options{Method: "cube", Beam: how.Beam, Density: pageDensity})
		if f.decodable, err = e.Explore(chart, exploring); err != nil {
			return nil, err
		}
	}
	reference, isGiven, err := o.reference(e.Model, s)
	if isGiven && err == nil {
		spell := func(s *translate.Sentence, t *transducer.Translation) string { return spelled(e.Model, s, t) }
		f.reference = reference.Words
		f.forced, err = e.Forced(s, chart, reference, 1, spell)
	}
	return f, err
}

// each examines the chosen sentences and emits them in order. The findings are
// nil for a sentence whose Err is set, and the error at the end is then a
// [translate.BadSentencesError].
func (o Options) each(ctx context.Context, e *translate.Engine, emit func(*translate.Sentence, *findings) error) error {
	forests, err := o.chosen(e)
	if err != nil {
		return err
	}
	work := func(s *translate.Sentence) (*findings, error) { return o.examine(e, s) }
	return translate.Map(ctx, e.Model, forests, "explaining", work, func(s *translate.Sentence, f *findings) error {
		if s.Err != nil {
			f = nil
		}
		return emit(s, f)
	})
}

// chosen returns the forests of the chosen sentences, so that no others are read.
func (o Options) chosen(e *translate.Engine) (translate.Forests, error) {
	store, isStore := e.Forests.(*translate.Store)
	if o.Sentences == nil || !isStore {
		return e.Forests, nil
	}
	var ids []int
	for _, r := range o.Sentences {
		if r.Last >= store.Len() {
			return nil, fmt.Errorf("there is no sentence %d: the store has %d, counted from 0", r.Last, store.Len())
		}
		for id := r.First; id <= r.Last; id++ {
			ids = append(ids, id)
		}
	}
	return store.Select(ids), nil
}

// examineOne is each for one sentence, whose failure is then the error.
func (o Options) examineOne(e *translate.Engine, id int) (s *translate.Sentence, f *findings, err error) {
	silent := *e
	silent.Model = e.Model.Silent()
	o.Sentences = []Range{{id, id}}
	err = o.each(context.Background(), &silent, func(sentence *translate.Sentence, found *findings) error {
		s, f = sentence, found
		return sentence.Err
	})
	return s, f, err
}

// whyNone says why a sentence has no translation, or is "" if it has one.
func whyNone(s *translate.Sentence) string {
	switch {
	case s.Err != nil:
		return s.Err.Error()
	case s.Forest.Input().Empty():
		return "the sentence is empty"
	case s.Uncovered():
		return "the rules give no translation; decoding with --backoff gives one"
	}
	return ""
}

// standing says what the search has proved of the translation at a rank.
func (f *findings) standing(rank int) string {
	if rank < f.Exact {
		return "exact"
	}
	if gap, known := f.Gap(rank); known {
		return "within " + number(gap) + " of the bound"
	}
	return "not proved"
}
