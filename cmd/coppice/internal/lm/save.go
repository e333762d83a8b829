package lm

import (
	"context"
	"io"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rerank/ngram"
)

// Save writes a model in binary form or as ARPA and commits it, unless ctx ends
// first.
func Save(ctx context.Context, m *ngram.Model, out *textio.Output, binary bool) error {
	write := m.WriteARPA
	if binary {
		write = m.WriteBinary
	}
	if err := write(interruptible{ctx, out}); err != nil {
		return err
	}
	return out.Commit()
}

type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if i.ctx.Err() != nil {
		return 0, context.Cause(i.ctx)
	}
	return i.w.Write(p)
}
