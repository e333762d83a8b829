package translate

import (
	"context"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/transducer"
)

const (
	// MaxK is the length of the longest list that is made or reranked.
	MaxK = 1_000_000
	// MaxBeam is the widest beam of a search.
	MaxBeam = model.MaxBeam
	// longList is the length above which only one sentence's list is held at a time.
	longList = 50_000
)

// Result is one entry of a sentence's list.
type Result struct {
	// Translation is nil in the one result of a sentence that has none. The next
	// result may overwrite it.
	Translation *transducer.Translation
	// Exact marks a result that is exact by construction, and so needs no proof.
	Exact bool
	// Proof is set in the results of a search.
	Proof *Proof
	// Forced is set in the results of forcing.
	Forced *transducer.Forced
	// Remark, if set, is a line for the log that explains a missing or inexact translation.
	Remark string
}

// Proof is what a search knows of a result.
type Proof struct {
	// Exact says that no translation in the forest deserves this rank more.
	Exact bool
	// Gap is the most by which one could outscore it. It holds only if Bounded.
	Gap     float64
	Bounded bool
}

// Question is something to ask of each chart.
type Question struct {
	// K is the most results for a sentence.
	K int
	// TreeWarning, if set, is for whoever prints the results as trees.
	TreeWarning string

	// label names the work in a progress bar.
	label string
	// ask calls add with each result for one chart. There may be none.
	ask func(s *Sentence, c *transducer.Chart, add func(Result)) error
	// recalls puts the memory's translation first, and distinct keeps it from coming again.
	recalls, distinct bool
	// blank keeps the place of a sentence that has no result.
	blank Result
	// summary, if set, returns a line for the log once all sentences are answered.
	summary func() string
}

// Answer gathers the results of one sentence, on the thread that finds them.
type Answer interface {
	// Add takes the next result. After an error the sentence counts as failed.
	Add(Result) error
}

// Ask puts a question to each forest of an engine, and emits the answers in
// order. Every answer has at least one result. It ends as [Map] does.
func Ask[A Answer](ctx context.Context, e *Engine, q Question, newAnswer func(*Sentence) A, emit func(*Sentence, A) error) error {
	work := func(s *Sentence) (A, error) {
		answer := newAnswer(s)
		return answer, e.answer(s, q, answer)
	}
	emitInPlace := func(s *Sentence, answer A) error {
		if s.Err != nil {
			answer = newAnswer(s)
			if err := answer.Add(q.blank); err != nil {
				return err
			}
		}
		return emit(s, answer)
	}
	threads := e.Model.Options.Threads
	if q.K > longList {
		threads = 1
	}
	err := mapOn(ctx, threads, e.Model, e.Forests, q.label, work, emitInPlace)
	if Completed(err) && q.summary != nil {
		e.Model.Log.Info(q.summary())
	}
	return err
}

// answer adds the results for one sentence, or else the blank.
func (e *Engine) answer(s *Sentence, q Question, answer Answer) error {
	var addErr error
	results := 0
	add := func(r Result) {
		results++
		if addErr == nil {
			addErr = answer.Add(r)
		}
	}
	if err := e.askWithMemory(s, q, add); err != nil {
		return err
	}
	if results == 0 {
		add(q.blank)
	}
	return addErr
}

// KBest asks for the k best derivations of the chart. If unique is set, it asks for
// the best derivations of the k best strings or, with byTree, of the k best trees.
func (e *Engine) KBest(k int, unique, byTree bool) Question {
	var unproved *Proof
	if e.Scored { // The forest is pruned, so the best of it need not be the best.
		unproved = &Proof{}
	}
	ask := func(_ *Sentence, c *transducer.Chart, add func(Result)) error {
		translations := c.KBest(unique)
		if unique && byTree && !e.Model.Settings.Flat {
			translations = c.KBestBy(c.TreeKey)
		}
		listed := 0
		for t := range translations {
			add(Result{Translation: t, Exact: !e.Scored, Proof: unproved})
			listed++
			if listed == k {
				break
			}
		}
		return nil
	}
	return Question{K: k, label: "listing", ask: ask, recalls: true, distinct: unique, blank: Result{Proof: unproved}}
}
