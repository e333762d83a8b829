package coppice

import (
	"errors"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// These errors can be told apart with [errors.Is].
var (
	// ErrClosed is the error of any use of a model or a store after its Close.
	ErrClosed = errors.New("the model or its store is closed")
	// ErrOtherModel says that a store was decoded with another model's rules.
	ErrOtherModel = translate.ErrOtherModel
	// ErrOtherFeatures says that a feature has changed since a store was scored.
	ErrOtherFeatures = translate.ErrOtherFeatures
	// ErrBadSentences ends work that went through all sentences, though some of them
	// failed. The result is whole, and each of those keeps its place in it.
	ErrBadSentences = translate.ErrBadSentences
	// ErrInternal marks a bug in Coppice, as opposed to a fault of the input.
	ErrInternal = fault.ErrInternal
)

// SentenceError says why one sentence has no answer. Other sentences may have one.
type SentenceError struct {
	// ID is the sentence's place among all, from 0.
	ID int
	// Err names the file, the line and the cause.
	Err error
}

func (e *SentenceError) Error() string { return e.Err.Error() }

// Unwrap returns Err.
func (e *SentenceError) Unwrap() error { return e.Err }
