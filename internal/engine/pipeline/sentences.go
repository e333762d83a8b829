package pipeline

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime/debug"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
)

// Sentence is one sentence on its way through a command.
type Sentence struct {
	ID int
	// Forest is nil if Err is set.
	Forest *forest.Forest
	// Written is the input as it was written, if the rules saw other words.
	Written string
	// Err says why the sentence has no answer. It keeps its place all the same.
	Err error

	place string // its file and line, or its store
	line  int
}

const uncoveredWarning = ": the rules give no translation; decoding with --backoff gives one"

// Uncovered reports whether the sentence is fine, but has no derivation.
func (s *Sentence) Uncovered() bool {
	return s.Err == nil && s.Forest.Empty() && !s.Forest.Input().Empty()
}

func (s *Sentence) where() string {
	if s.line > 0 {
		return fmt.Sprintf("%s:%d", s.place, s.line)
	}
	return fmt.Sprintf("%s: sentence %d", s.place, s.ID)
}

// BadSentencesError ends a run in which the other sentences were answered.
type BadSentencesError struct{ Bad, Total int }

func (e *BadSentencesError) Error() string {
	return fmt.Sprintf("%d of %d sentences failed; each keeps its place", e.Bad, e.Total)
}

// completed reports whether a run that ended with err went through all sentences.
func completed(err error) bool { return err == nil || errors.As(err, new(*BadSentencesError)) }

// job is a sentence that has been neither read from the store nor parsed.
type job struct {
	id    int
	chunk treebank.Chunk
}

func (e *Engine) jobs() iter.Seq2[job, error] {
	return func(yield func(job, error) bool) {
		if e.store != nil {
			for id := range e.store.Len() {
				if !yield(job{id: id}, nil) {
					break
				}
			}
			return
		}
		id := 0
		for chunk, err := range e.input.trees.Chunks() {
			if (err != nil || e.part.Has(id)) && !yield(job{id, chunk}, err) {
				return
			}
			id++
		}
	}
}

// Read returns one sentence of the store.
func (e *Engine) Read(id int) *Sentence {
	s := &Sentence{ID: id, place: e.options.Store}
	record, err := e.store.Read(id)
	s.take(record, err)
	return s
}

func (s *Sentence) take(record store.Record, err error) {
	s.Forest, s.Written, s.Err = record.Forest, record.Written, err
	if record.Problem != "" {
		s.Err = errors.New(record.Problem)
	}
}

// loader returns a function that reads or decodes a job, for one thread.
func (e *Engine) loader() func(job, *Sentence) {
	if e.store != nil {
		return func(j job, s *Sentence) { *s = *e.Read(j.id) }
	}
	decoder := transducer.NewDecoder(e.Model.Rules, e.chain)
	return func(j job, s *Sentence) {
		parsed := j.chunk.Parse()
		if s.place, s.line, s.Err = e.input.text.Name(), parsed.Line, parsed.Err; s.Err != nil {
			return
		}
		input, written, err := e.input.prepare(parsed)
		if s.Written = written; err == nil {
			s.Forest, err = decoder.Apply(input)
		}
		if err != nil {
			s.Err = fmt.Errorf("%s: %w", s.where(), err)
		}
	}
}

// Chart weighs the forest of a sentence that has one.
func (e *Engine) Chart(s *Sentence) (*transducer.Chart, error) {
	if e.unweightedParse != nil && hasParseScores(s.Forest) {
		e.unweightedParse()
	}
	return e.Scorer.Chart(s.Forest)
}

func hasParseScores(f *forest.Forest) bool {
	for e := range rtg.EdgeID(f.Graph().NumEdges()) {
		if f.Edge(e).Parse != 0 {
			return true
		}
	}
	return false
}

// Map calls work on each sentence that has a forest, on many threads, and emit on
// every sentence in order. A sentence that cannot be read, or on which work
// fails, is logged and emitted with its Err set; Map then goes on, and ends with
// a [BadSentencesError].
func Map[Out any](ctx context.Context, e *Engine, label string, work func(*Sentence) (Out, error), emit func(*Sentence, Out) error) error {
	return mapLoaded(ctx, e, label, e.loader, work, emit)
}

func mapLoaded[Out any](ctx context.Context, e *Engine, label string, loader func() func(job, *Sentence), work func(*Sentence) (Out, error), emit func(*Sentence, Out) error) error {
	type result struct {
		Sentence
		out Out
	}
	newWorker := func() func(job) *result {
		load := loader()
		debug.SetPanicOnFault(true)
		return func(j job) (r *result) {
			r = &result{Sentence: Sentence{ID: j.id}}
			defer func() {
				// A file that passes its checksums can still be wrong, or be cut short while mapped.
				if fault := recover(); fault != nil {
					r.Forest, r.Err = nil, fmt.Errorf("%s: the model or the store is inconsistent: %v", r.where(), fault)
					load = loader()
				}
			}()
			if load(j, &r.Sentence); r.Err == nil {
				var err error
				if r.out, err = work(&r.Sentence); err != nil {
					r.Forest, r.Err = nil, fmt.Errorf("%s: %w", r.where(), err)
				}
			}
			return r
		}
	}
	bar := progress.Start(label, e.Len())
	defer bar.Done()
	var tally BadSentencesError
	err := parallel.Map(ctx, e.options.Threads, e.jobs(), newWorker, func(r *result) error {
		if tally.Total++; r.Err != nil {
			tally.Bad++
			e.logf("coppice: %v", r.Err)
		} else if r.Uncovered() {
			e.Warn(r.where() + uncoveredWarning)
		}
		bar.Add(1)
		return emit(&r.Sentence, r.out)
	})
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil: // Ctrl-C also ends whatever fed the input, which looks like its end
		return context.Cause(ctx)
	case tally.Bad > 0:
		return &tally
	}
	return nil
}
