package batch

import (
	"cmp"
	"context"
	"io"
	"os"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

// spoolInput replaces an input that can be read only once by a copy in dir.
func (b *Batch) spoolInput(ctx context.Context, dir string) (remove func(), err error) {
	in, name := os.Stdin, "standard input"
	if path := b.Files.Input; !textio.IsStandard(path) {
		if !readableOnce(path) {
			return func() {}, nil
		}
		if in, err = os.Open(path); err != nil {
			return nil, err
		}
		defer func() { _ = in.Close() }() // It was only read.
		name = path
	}
	spool, err := os.CreateTemp(dir, ".coppice-input-*")
	if err != nil {
		return nil, err
	}
	remove = halt.Temporary(spool.Name())
	if err := cmp.Or(copyUntil(ctx, spool, in), spool.Close()); err != nil {
		remove()
		return nil, err
	}
	b.Files.Input = spool.Name()
	b.Files.InputName = name
	return remove, nil
}

// readableOnce reports whether a path leads to a pipe, a device or a descriptor.
// A path that leads nowhere is left to the reader, which says better what is wrong.
func readableOnce(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	return isDescriptor(path) || !info.Mode().IsRegular() && !info.IsDir()
}

// isDescriptor reports whether a path names an open file of this process. That may
// be a regular file, but the path means another one in any other process.
func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/")
}

// copyUntil copies until the reader or the context ends.
func copyUntil(ctx context.Context, w io.Writer, r io.Reader) error {
	copied := make(chan error, 1)
	// Nobody waits for the copy, since it may be blocked on a pipe when the run stops.
	go func() {
		_, err := io.Copy(w, r)
		copied <- err
	}()
	select {
	case err := <-copied:
		return cmp.Or(context.Cause(ctx), err)
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
