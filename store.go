package coppice

import (
	"cmp"
	"context"
	"io"

	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// Store is an open file of forests, under one set of weights. Its questions end
// with [ErrClosed] once it or its model is closed.
type Store struct {
	handle   *handle
	forests  *translate.Store
	weighing *translate.Weighing
}

// OpenStore opens a store that [Model.Decode] wrote, under the model's weights. If
// a model with other rules wrote it, the error is [ErrOtherModel].
func (m *Model) OpenStore(path string) (*Store, error) {
	var forests *translate.Store
	err := m.handle.use(func() (err error) {
		forests, err = m.weighing.Model.OpenStore(path)
		return err
	})
	if err != nil {
		return nil, err
	}
	return &Store{handle: &handle{parent: m.handle, files: forests}, forests: forests, weighing: m.weighing}, nil
}

// Close closes the store's file, and leaves its model open.
func (s *Store) Close() error { return s.handle.close() }

// Len returns the number of sentences.
func (s *Store) Len() int {
	if s.forests == nil {
		return 0
	}
	return s.forests.Len()
}

// Weights returns the weights that the store answers under.
func (s *Store) Weights() Weights { return weightsOf(s.weighing) }

// WithWeights returns the store under other weights, and leaves s as it is. The
// two share their file, so closing one closes both.
func (s *Store) WithWeights(w Weights) *Store {
	other := *s
	other.weighing = w.weigh(s.weighing)
	return &other
}

// KBest lists the best translations of each sentence under the features that need
// no search, which leaves out the language models. The lists are exact.
func (s *Store) KBest(ctx context.Context, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		engine, err := s.weighing.Engine(s.forests, translate.FirstPass)
		if err != nil {
			return nil, translate.Question{}, err
		}
		return engine, engine.KBest(cmp.Or(o.K, 1), o.Unique), nil
	})
}

// Rerank searches each forest for the best translations under all features.
func (s *Store) Rerank(ctx context.Context, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		return searching(s.weighing, s.forests, o)
	})
}

// Force finds the best derivations that yield a given reference, under all
// features. The reader holds one reference for each sentence, as text or trees.
// Each list says in its Forcing how the reference can be reached.
func (s *Store) Force(ctx context.Context, references io.Reader, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		engine, wanted, err := s.withReferences(references)
		if err != nil {
			return nil, translate.Question{}, err
		}
		return engine, engine.Force(wanted, cmp.Or(o.K, 1)), nil
	})
}

// Oracle finds the translations that come closest to a given reference, by BLEU.
// The search is approximate. It covers the whole forest or, if o.Search.Pool is
// set, so many of the model's best strings.
func (s *Store) Oracle(ctx context.Context, references io.Reader, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		engine, wanted, err := s.withReferences(references)
		if err != nil {
			return nil, translate.Question{}, err
		}
		question, err := engine.Oracle(wanted, cmp.Or(o.K, 1), o.Search.Pool)
		return engine, question, err
	})
}

// withReferences returns the engine of all features, and the reference of each
// sentence.
func (s *Store) withReferences(references io.Reader) (*translate.Engine, [][]string, error) {
	engine, err := s.weighing.Engine(s.forests, translate.AllFeatures)
	if err != nil {
		return nil, nil, err
	}
	text, format, err := openText(references, "references")
	if err != nil {
		return nil, nil, err
	}
	wanted, err := engine.Model.References(s.forests, text, format)
	return engine, wanted, err
}

// searching returns the question for the best translations under all features.
func searching(w *translate.Weighing, forests translate.Forests, o ListOptions) (*translate.Engine, translate.Question, error) {
	engine, err := w.Engine(forests, translate.AllFeatures)
	if err != nil {
		return nil, translate.Question{}, err
	}
	question, err := engine.Rerank(o.search(), o.Unique)
	return engine, question, err
}
