package translate

import (
	"context"
	"errors"
	"iter"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/engine/outside"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Forests is a sequence of sentences, each with its forest.
type Forests interface {
	// Name is what messages call the file that they come from.
	Name() string
	// Len returns the number of sentences, or 0 if that is not known.
	Len() int
	// Backoff names the chain that the forests are decoded with.
	Backoff() []string

	// scoring says what scored them, and is nil unless they are a scored store's.
	scoring() *store.Scoring
	// tickets yields the sentences in order. It runs on one thread, and so leaves
	// all real work to the loaders.
	tickets() iter.Seq2[ticket, error]
	// newLoader returns a loader for one thread.
	newLoader() loader
}

// ticket stands for a sentence that has not been parsed or read from its store yet.
type ticket struct {
	id    int
	chunk treebank.Chunk
	// line takes the place of the chunk in raw text.
	line string
}

// loader fills in the sentence of a ticket, with its forest or else its error.
type loader func(ticket, *Sentence)

// Map calls work for each sentence that has a forest, on many threads, and emit
// for every sentence in order. A sentence that cannot be read, or on which work
// fails, is logged and emitted with its Err set. Map then goes on, and ends with a
// [BadSentencesError]. The label names the work in a progress bar.
func Map[Out any](ctx context.Context, m *Model, forests Forests, label string, work func(*Sentence) (Out, error), emit func(*Sentence, Out) error) error {
	return mapOn(ctx, m.Options.Threads, m, forests, label, work, emit)
}

// outcome is a sentence with what was made of it.
type outcome[Out any] struct {
	Sentence
	out Out
}

// mapOn is [Map] on a given number of threads.
func mapOn[Out any](ctx context.Context, threads int, m *Model, forests Forests, label string, work func(*Sentence) (Out, error), emit func(*Sentence, Out) error) error {
	bar := progress.StartIn(ctx, label, forests.Len())
	defer bar.Done()

	if m.scorers != nil {
		var stop context.CancelCauseFunc
		ctx, stop = context.WithCancelCause(ctx)
		defer stop(nil)
		threads, work = outside.Sentences, amongScorers(ctx, stop, m.scorers, work)
	}

	var tally BadSentencesError
	report := func(o *outcome[Out]) error {
		if m.scorers != nil && ctx.Err() != nil {
			return context.Cause(ctx) // The sentence may lack the values of a scorer.
		}
		if errors.Is(o.Err, context.Canceled) && ctx.Err() != nil {
			return context.Cause(ctx) // The search was stopped, which is no fault of the sentence.
		}
		tally.Total++
		if o.Err != nil {
			tally.Bad++
			m.Log.Error(o.Err.Error())
		} else if o.Uncovered() {
			m.Warn(o.UncoveredWarning())
		}
		bar.Add(1)
		return emit(&o.Sentence, o.out)
	}
	newWorker := func() func(ticket) *outcome[Out] { return worker(ctx, forests, work) }
	err := parallel.Map(ctx, threads, forests.tickets(), newWorker, report)
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil:
		// Ctrl-C also ends whatever fed the input, which looks like the input's end.
		return context.Cause(ctx)
	case tally.Bad > 0:
		return &tally
	}
	return nil
}

// worker returns the function with which one thread loads sentences and works on
// them. Whatever goes wrong, even a panic, stays with its own sentence.
func worker[Out any](ctx context.Context, forests Forests, work func(*Sentence) (Out, error)) func(ticket) *outcome[Out] {
	load := forests.newLoader()
	return func(t ticket) *outcome[Out] {
		o := &outcome[Out]{Sentence: Sentence{ID: t.id, File: forests.Name()}}
		err := fault.Catch(func() (err error) {
			load(t, &o.Sentence)
			if o.Err == nil {
				o.stop = ctx.Done()
				o.out, err = work(&o.Sentence)
			}
			return err
		})
		if err != nil {
			o.fail(err)
			load = forests.newLoader() // A panic may have left the old one in disorder.
		}
		return o
	}
}
