package coppice

import (
	"context"
	"errors"
	"io"
	"iter"
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// Lists is the answer to a question, with one [List] for each sentence. The work
// is done while the lists are read, by All or by Print, and that can be done once.
type Lists struct {
	ctx     context.Context
	handle  *handle
	options ListOptions
	prepare preparer
	started atomic.Bool
}

// preparer opens what a question needs.
type preparer func() (*translate.Engine, translate.Question, error)

func newLists(ctx context.Context, h *handle, o ListOptions, prepare preparer) *Lists {
	return &Lists{ctx: ctx, handle: h, options: o, prepare: prepare}
}

// errStopped tells the engine that the loop over the lists has ended early.
var errStopped = errors.New("the loop has ended")

// All yields the list of each sentence, in order.
//
// A sentence that fails keeps its place: it gives an empty list and a
// [*SentenceError], and the loop may go on. Any other error is the last thing
// that All yields.
func (l *Lists) All() iter.Seq2[List, error] {
	return func(yield func(List, error) bool) {
		emit := func(s *translate.Sentence, c *collector) error {
			var err error
			if s.Err != nil {
				err = &SentenceError{ID: s.ID, Err: s.Err}
			}
			if !yield(c.list, err) {
				return errStopped
			}
			return nil
		}
		err := l.run(func(ctx context.Context, e *translate.Engine, q translate.Question) error {
			speller, err := output.NewSpeller(e.Model, l.options.style())
			if err != nil {
				return err
			}
			newAnswer := func(s *translate.Sentence) *collector { return newCollector(l.handle, speller, s) }
			return translate.Ask(ctx, e, q, newAnswer, emit)
		})
		if !translate.Completed(err) && !errors.Is(err, errStopped) {
			yield(List{}, err)
		}
	}
}

// Print writes the lists as the command prints them, in the format "text", "nbest",
// "json", "tree", "factored" or "zmert". The format "" is text if K is 1, and
// otherwise nbest.
//
// A sentence that fails is logged and keeps its place in the output. Print then
// goes on, and ends with [ErrBadSentences].
func (l *Lists) Print(w io.Writer, format string) error {
	return l.run(func(ctx context.Context, e *translate.Engine, q translate.Question) error {
		printer, err := output.NewPrinter(e, q, format, l.options.style())
		if err != nil {
			return err
		}
		return printer.Print(ctx, w)
	})
}

// run prepares the question and has it answered, while the files stay open.
func (l *Lists) run(answer func(context.Context, *translate.Engine, translate.Question) error) error {
	if l.started.Swap(true) {
		return errors.New("these lists have been read already: ask the question again")
	}
	if err := l.options.validate(); err != nil {
		return err
	}
	return l.handle.run(l.ctx, func(ctx context.Context) error {
		var engine *translate.Engine
		var question translate.Question
		// Only the preparation is guarded here. The engine guards its own threads,
		// and a panic in the caller's loop is the caller's.
		err := fault.Catch(func() (err error) {
			engine, question, err = l.prepare()
			return err
		})
		if err != nil {
			return err
		}
		return answer(ctx, engine, question)
	})
}
