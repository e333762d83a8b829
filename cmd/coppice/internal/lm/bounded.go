package lm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rerank/ngram"
)

// SaveWithin estimates a model of the text within o.Memory, and saves it as [Save]
// does. It returns the model's warnings.
func (t *Text) SaveWithin(ctx context.Context, o ngram.Options, out *textio.Output, binary bool) (warnings []string, err error) {
	if o.TempDir, err = os.MkdirTemp("", "coppice-lm-"); err != nil {
		return nil, err
	}
	defer halt.Temporary(o.TempDir)()
	estimate := func(w io.Writer) error {
		summary, err := ngram.EstimateTo(ctx, w, t.Sentences(), o)
		warnings = summary.Warnings
		return t.locate(ctx, err)
	}
	if binary {
		if err := estimate(out); err != nil {
			return nil, err
		}
		return warnings, out.Commit()
	}
	// An ARPA file is written from the binary one, which is mapped and not held.
	path := filepath.Join(o.TempDir, "model")
	if err := textio.WriteFile(path, estimate); err != nil {
		return nil, err
	}
	m, err := ngram.Open(path, "")
	if err != nil {
		return nil, err
	}
	return warnings, errors.Join(Save(ctx, m, out, false), m.Close())
}

// locate adds the file's name to the error of a text that has no sentences.
func (t *Text) locate(ctx context.Context, err error) error {
	if err != nil && t.read == 0 && t.in.Err() == nil && ctx.Err() == nil {
		return fmt.Errorf("%s: %w", t.in.Name(), err)
	}
	return err
}
