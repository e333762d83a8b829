package textio

import (
	"context"
	"io"
	"sync/atomic"
)

// patience is the context of the process's run, if it has named one.
var patience atomic.Pointer[context.Context]

// WaitUntil makes readers of pipes and terminals that are opened from now on
// fail when ctx ends. A program that catches Ctrl-C calls it once: the system
// would otherwise go on waiting for input that may never come.
func WaitUntil(ctx context.Context) { patience.Store(&ctx) }

// interruptible returns a reader that does not wait beyond [WaitUntil].
func interruptible(r io.Reader) io.Reader {
	if ctx := patience.Load(); ctx != nil {
		return &waiter{ctx: *ctx, in: r, buf: make([]byte, blockSize)}
	}
	return r
}

// waiter reads on another goroutine, which it can abandon. That one fills a
// buffer of its own, so a late read never touches the caller's memory.
type waiter struct {
	ctx context.Context
	in  io.Reader
	buf []byte
}

func (w *waiter) Read(p []byte) (int, error) {
	if w.ctx.Err() != nil {
		return 0, context.Cause(w.ctx)
	}
	var n int
	buf := w.buf[:min(len(p), len(w.buf))]
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = w.in.Read(buf)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, buf[:n]), err
	case <-w.ctx.Done():
		return 0, context.Cause(w.ctx)
	}
}
