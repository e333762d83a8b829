package coppice

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rtg"
)

// Store is an open file of forests, under one set of weights. Its questions end
// with [ErrClosed] once it or its model is closed.
type Store struct {
	handle   *handle
	forests  *translate.Store
	weighing *translate.Weighing
}

// OpenStore opens a store that [Model.Decode] or [Store.Rescore] wrote, under the
// model's weights. If a model with other rules wrote it, the error is [ErrOtherModel].
// If it is scored and a feature has changed since, the error is [ErrOtherFeatures].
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

// KBest lists the best translations of each sentence with no search.
//
// In a store that is not scored, that leaves out the language models. The lists are
// then exact, under the first-pass weights. In a scored store they are under all
// features and the full weights, but come from a pruned forest.
func (s *Store) KBest(ctx context.Context, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		engine, err := s.weighing.Engine(s.forests, s.forests.ScoredOr(translate.FirstPass))
		if err != nil {
			return nil, translate.Question{}, err
		}
		return engine, engine.KBest(cmp.Or(o.K, 1), o.Unique, o.Trees), nil
	})
}

// Rescore searches each forest once, as Rerank does, and writes what the search
// explored to a scored store. KBest, Oracle and Tune answer from that store under any
// weights, with no search. A sentence that fails keeps its place there, and makes the
// error [ErrBadSentences].
//
// The scored store is tied to the model's features. One of your own is known by its
// names, and by what its method Fingerprint() string returns if it has one.
func (s *Store) Rescore(ctx context.Context, scored string, o SearchOptions) error {
	options := ListOptions{Search: o}
	if err := options.validate(); err != nil {
		return err
	}
	if o.Sum || o.MBR > 0 {
		return errors.New("a scored store keeps the scores of derivations, so Sum and MBR do not apply")
	}
	return s.handle.run(ctx, func(ctx context.Context) error {
		return fault.Catch(func() error { return s.weighing.Rescore(ctx, s.forests, options.search(), scored) })
	})
}

// IsScored reports whether [Store.Rescore] wrote the store.
func (s *Store) IsScored() bool { return s.forests != nil && s.forests.IsScored() }

// Grammar returns the forest of a sentence, counted from 0, as a weighted regular
// tree grammar. Its derivations are those that KBest lists, with the same scores.
func (s *Store) Grammar(sentence int) (grammar *rtg.Grammar, err error) {
	err = s.handle.use(func() error {
		return fault.Catch(func() error {
			grammar, err = s.weighing.Grammar(s.forests, sentence)
			return err
		})
	})
	return grammar, err
}

// Rerank searches each whole forest for the best translations under all features.
func (s *Store) Rerank(ctx context.Context, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		return searching(s.weighing, s.forests, o)
	})
}

// Force finds the best derivations that yield a given reference, under all
// features. The reader holds one reference for each sentence, as text or trees.
// Each list says in its Forcing how the reference can be reached. It looks at whole
// forests, even in a scored store.
func (s *Store) Force(ctx context.Context, references io.Reader, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		engine, wanted, err := s.withReferences(references, translate.AllFeatures)
		if err != nil {
			return nil, translate.Question{}, err
		}
		speller, err := output.NewSpeller(engine.Model, output.Style{})
		if err != nil {
			return nil, translate.Question{}, err
		}
		question, err := engine.Force(wanted, cmp.Or(o.K, 1), o.Trees, speller.Text)
		return engine, question, err
	})
}

// Oracle finds the translations that come closest to a given reference, by BLEU.
// The search is approximate. It covers the whole forest or, if o.Search.Pool is
// set, so many of the model's best strings.
func (s *Store) Oracle(ctx context.Context, references io.Reader, o ListOptions) *Lists {
	return newLists(ctx, s.handle, o, func() (*translate.Engine, translate.Question, error) {
		engine, wanted, err := s.withReferences(references, s.forests.ScoredOr(translate.AllFeatures))
		if err != nil {
			return nil, translate.Question{}, err
		}
		question, err := engine.Oracle(wanted.Words, cmp.Or(o.K, 1), o.Search.Pool)
		return engine, question, err
	})
}

// withReferences returns the engine of a pass, and the reference of each sentence.
func (s *Store) withReferences(references io.Reader, pass translate.Pass) (*translate.Engine, *translate.References, error) {
	engine, err := s.weighing.Engine(s.forests, pass)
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
