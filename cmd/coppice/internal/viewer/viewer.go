// Package viewer explains what a model does. It prints derivations rule by
// rule, describes a model, draws a forest for Graphviz, and writes a web page on
// which all of that can be explored.
package viewer

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/engine/pipeline"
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
	References [][]string
	// Threads share the chosen Sentences; 0 means all cores.
	Threads int
}

// Range is a run of sentence ids that includes both its ends.
type Range struct{ First, Last int }

// findings is what the engine says of one sentence that has a forest.
type findings struct {
	chart *transducer.Chart
	search.Result
	// forced is nil if there are no references.
	forced    *transducer.Forced
	reference []string
}

func (o Options) examine(e *pipeline.Engine, s *pipeline.Sentence) (*findings, error) {
	chart, err := e.Chart(s)
	if err != nil {
		return nil, err
	}
	f := &findings{chart: chart}
	how := o.Search
	how.K, how.Repeats = max(o.K, 1), rerank.Drop
	if f.Result, err = e.Search(chart, how); err != nil {
		return nil, err
	}
	if o.References != nil {
		f.reference = o.References[s.ID]
		f.forced, err = e.Forced(chart, f.reference, 1)
	}
	return f, err
}

// examineStored reads and examines one sentence of the store. Whatever goes wrong,
// even a fault in a mapped file, becomes the sentence's Err.
func (o Options) examineStored(e *pipeline.Engine, id int) (s *pipeline.Sentence, f *findings) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	fail := func(err error) {
		s, f = &pipeline.Sentence{ID: id, Err: fmt.Errorf("%s: sentence %d: %w", e.StorePath(), id, err)}, nil
	}
	defer func() {
		if fault := recover(); fault != nil {
			fail(fmt.Errorf("the model or the store is inconsistent: %v", fault))
		}
	}()
	if s = e.Read(id); s.Err != nil {
		return s, nil
	}
	f, err := o.examine(e, s)
	if err != nil {
		fail(err)
	}
	return s, f
}

// each examines the chosen sentences and emits them in order. The findings are
// nil for a sentence whose Err is set, and the error at the end is then a
// [pipeline.BadSentencesError].
func (o Options) each(ctx context.Context, e *pipeline.Engine, emit func(*pipeline.Sentence, *findings) error) error {
	work := func(s *pipeline.Sentence) (*findings, error) { return o.examine(e, s) }
	checked := func(s *pipeline.Sentence, f *findings) error {
		if s.Err != nil {
			f = nil
		}
		return emit(s, f)
	}
	if o.Sentences == nil {
		return pipeline.Map(ctx, e, "explaining", work, checked)
	}
	return o.mapChosen(ctx, e, checked)
}

// mapChosen is [pipeline.Map] for some sentences of a store; it reads no others.
func (o Options) mapChosen(ctx context.Context, e *pipeline.Engine, emit func(*pipeline.Sentence, *findings) error) error {
	for _, r := range o.Sentences {
		if err := checkSentence(e, r.Last); err != nil {
			return err
		}
	}
	type result struct {
		sentence *pipeline.Sentence
		found    *findings
	}
	work := func(id int) (r result) {
		r.sentence, r.found = o.examineStored(e, id)
		return r
	}
	var tally pipeline.BadSentencesError
	err := parallel.Map(ctx, o.Threads, o.chosen, func() func(int) result { return work }, func(r result) error {
		if tally.Total++; r.sentence.Err != nil {
			tally.Bad++
			e.Warn(r.sentence.Err.Error())
		}
		return emit(r.sentence, r.found)
	})
	if err == nil && tally.Bad > 0 {
		return &tally
	}
	return err
}

func (o Options) chosen(yield func(int, error) bool) {
	for _, r := range o.Sentences {
		for id := r.First; id <= r.Last; id++ {
			if !yield(id, nil) {
				return
			}
		}
	}
}

func checkSentence(e *pipeline.Engine, id int) error {
	if id >= e.Len() {
		return fmt.Errorf("there is no sentence %d: the store has %d, counted from 0", id, e.Len())
	}
	return nil
}

// whyNone says why a sentence has no translation, or is "" if it has one.
func whyNone(s *pipeline.Sentence) string {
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
