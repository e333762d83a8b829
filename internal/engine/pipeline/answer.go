package pipeline

import (
	"context"
	"errors"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/transducer"
)

const (
	// MaxK is the length of the longest list that a command prints or reranks.
	MaxK = 1_000_000
	// longList is the length above which only one sentence's list is held at a time.
	longList = 50_000
)

// Output says what to print, and where.
type Output struct {
	// Path is a file, or "" for standard output.
	Path string
	// Format is one of [Formats], or "" for the default.
	Format string
	// K is the most results to print for a sentence.
	K int
	// Unique prints each string once.
	Unique bool
	// Recase and Detokenize turn the words into running text.
	Recase, Detokenize bool

	// shard, if set, takes the pages in place of Path.
	shard *shard.Writer
}

// question writes the results for one chart. It may write none.
type question func(*Sentence, *transducer.Chart, *page) error

// answer asks each sentence a question and prints the pages in order.
func (e *Engine) answer(ctx context.Context, label string, o Output, blank result, ask question) error {
	p, err := e.newPrinter(o)
	if err != nil {
		return err
	}
	if o.shard != nil {
		return e.pages(ctx, label, p, blank, ask, func(pg *page) error { return o.shard.Add(pg.sentence.item(pg.text, pg.note)) })
	}
	out, err := textio.Create(o.Path)
	if err != nil {
		return err
	}
	defer out.Abort()
	err = e.pages(ctx, label, p, blank, ask, func(pg *page) error {
		if _, err := out.Write(pg.text); err != nil || e.input == nil || !e.input.text.Live() {
			return err
		}
		return out.Flush() // whoever feeds the pipe may be waiting for the answer
	})
	return finishing(err, out.Commit)
}

// pages calls emit with the page of each sentence, in order.
func (e *Engine) pages(ctx context.Context, label string, p *printer, blank result, ask question, emit func(*page) error) error {
	if p.K > longList {
		e.options.Threads = 1
	}
	pages := sync.Pool{New: func() any { return &page{printer: p} }}
	newPage := func(s *Sentence) *page {
		pg := pages.Get().(*page)
		*pg = page{printer: p, sentence: s, text: pg.text[:0]}
		return pg
	}
	work := func(s *Sentence) (*page, error) {
		chart, err := e.Chart(s)
		if err != nil {
			return nil, err
		}
		pg := newPage(s)
		err = ask(s, chart, pg)
		return pg, errors.Join(err, pg.err)
	}
	return Map(ctx, e, label, work, func(s *Sentence, pg *page) error {
		if s.Err != nil {
			pg = newPage(s)
		}
		defer pages.Put(pg)
		if pg.note != "" {
			e.logf("%s", pg.note)
		}
		if pg.rank == 0 {
			pg.add(blank)
		}
		return emit(pg)
	})
}

// KBest prints the best translations under the rules alone.
func (e *Engine) KBest(ctx context.Context, o Output) error {
	return e.answer(ctx, "listing", o, result{}, func(_ *Sentence, c *transducer.Chart, pg *page) error {
		for t := range c.KBest(o.Unique) {
			if pg.add(result{translation: t}); pg.rank == o.K {
				break
			}
		}
		return nil
	})
}
