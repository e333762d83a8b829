package translate

import (
	"errors"
	"fmt"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/rerank/search"
)

// Sentence is one sentence on its way through a workflow.
type Sentence struct {
	// ID is its place among all sentences, from 0.
	ID int
	// Forest is nil if Err is set.
	Forest *forest.Forest
	// Written is the input as it was written, if the rules saw other words.
	Written string
	// Err says why the sentence has no answer. It keeps its place all the same.
	Err error

	// File names its input or its store. Line is 0 for a sentence of a store.
	File string
	Line int

	// Terms holds those of the glossary that it has, in order. [Engine.Chart] sets them.
	Terms []Term

	recalled recollection
	// scored is the stored form of its scored chart, if it comes from a scored store.
	scored []byte
	// stop is closed once nobody waits for the sentence's answer.
	stop <-chan struct{}
}

// Stoppable returns options under which a search of the sentence ends as soon as
// the work that it is part of is cancelled.
func (s *Sentence) Stoppable(how search.Options) search.Options {
	how.Stop = s.stop
	return how
}

// Uncovered reports whether the sentence was read well, but has no derivation.
func (s *Sentence) Uncovered() bool {
	return s.Err == nil && s.Forest.Empty() && !s.Forest.Input().Empty()
}

// UncoveredWarning is the warning for a sentence that is uncovered.
func (s *Sentence) UncoveredWarning() string {
	return s.where() + ": the rules give no translation; decoding with --backoff gives one"
}

func (s *Sentence) where() string {
	if s.Line > 0 {
		return fmt.Sprintf("%s:%d", s.File, s.Line)
	}
	return fmt.Sprintf("%s: sentence %d", s.File, s.ID)
}

// fail gives the sentence an error that starts with its place.
func (s *Sentence) fail(err error) {
	s.Forest = nil
	s.Err = fmt.Errorf("%s: %w", s.where(), err)
}

// Record returns what a store keeps of the sentence.
func (s *Sentence) Record() store.Record {
	if s.Err != nil {
		return store.Record{Problem: s.Err.Error()}
	}
	return store.Record{Forest: s.Forest, Written: s.Written}
}

// restore is the inverse of Record.
func (s *Sentence) restore(record store.Record) {
	s.Forest, s.Written = record.Forest, record.Written
	if record.Problem != "" {
		s.Err = errors.New(record.Problem)
	}
}

// ErrBadSentences is what every [BadSentencesError] is, for [errors.Is].
var ErrBadSentences = errors.New("some sentences failed")

// BadSentencesError ends a run in which the other sentences were answered.
type BadSentencesError struct{ Bad, Total int }

func (e *BadSentencesError) Error() string {
	return fmt.Sprintf("%d of %d sentences failed; each keeps its place", e.Bad, e.Total)
}

// Unwrap returns [ErrBadSentences].
func (e *BadSentencesError) Unwrap() error { return ErrBadSentences }

// Completed reports whether a run that ended with err went through all sentences.
func Completed(err error) bool { return err == nil || errors.Is(err, ErrBadSentences) }

// Finish calls finish if a run that ended with err was completed, and returns the
// error of the two together. A run that cannot be finished is not completed.
func Finish(err error, finish func() error) error {
	if !Completed(err) {
		return err
	}
	if finishErr := finish(); finishErr != nil {
		return finishErr
	}
	return err
}
