package coppice

import (
	"context"
	"io"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/engine/catalog"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// TranslatePO reads a gettext catalogue, and writes it with its untranslated entries
// filled and marked fuzzy. All else stays byte for byte. The model must be [Model.Raw].
//
// An entry that cannot be filled is logged and stays as it is, and makes the error
// [ErrBadSentences].
func (m *Model) TranslatePO(ctx context.Context, w io.Writer, catalogue io.Reader, o SearchOptions) error {
	return fillCatalog(ctx, m.handle, m.weighing, nil, w, catalogue, o)
}

// RerankPO is [Model.TranslatePO] for a catalogue whose forests are in the store.
// [Model.Decode] puts them there if it is given an [Input] of the format "po".
func (s *Store) RerankPO(ctx context.Context, w io.Writer, catalogue io.Reader, o SearchOptions) error {
	return fillCatalog(ctx, s.handle, s.weighing, s.forests, w, catalogue, o)
}

// fillCatalog decodes the catalogue itself if the store is nil.
func fillCatalog(ctx context.Context, h *handle, weighing *translate.Weighing, store *translate.Store, w io.Writer, catalogue io.Reader, o SearchOptions) error {
	options := ListOptions{Search: o}
	if err := options.validate(); err != nil {
		return err
	}
	return h.run(ctx, func(ctx context.Context) error {
		return fault.Catch(func() error {
			c, err := readCatalog(weighing.Model, catalogue)
			if err != nil {
				return err
			}
			var forests translate.Forests = store
			if store == nil {
				if forests, err = c.Input(); err != nil {
					return err
				}
			}
			engine, err := weighing.Engine(forests, translate.AllFeatures)
			if err != nil {
				return err
			}
			return c.Fill(ctx, engine, options.search(), w)
		})
	})
}

func readCatalog(m *translate.Model, catalogue io.Reader) (*catalog.Catalog, error) {
	in, err := describe(catalogue, "catalogue")
	if err != nil {
		return nil, err
	}
	return catalog.Read(m, in.Reader, in.Name)
}

// inputToDecode is newInput, but also takes the untranslated entries of a catalogue.
func (m *Model) inputToDecode(sentences io.Reader) (*translate.Input, error) {
	if in, err := describe(sentences, "input"); err != nil || in.Format != catalog.Format {
		return m.newInput(sentences)
	}
	c, err := readCatalog(m.weighing.Model, sentences)
	if err != nil {
		return nil, err
	}
	return c.Input()
}
