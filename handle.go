package coppice

import (
	"context"
	"io"
	"sync"
)

// handle keeps files open for as long as work is using them.
//
// A model's files are mapped into memory, so they must not go while a search is
// reading them. Closing therefore only cancels the work under way, and the files
// are released when the last of it has ended. Closing never waits, so a loop over
// results may do it.
type handle struct {
	// parent is the model's handle if this one is a store's.
	parent *handle
	files  io.Closer

	mutex  sync.Mutex
	closed bool
	// users holds the function that cancels each work under way.
	users map[*context.CancelCauseFunc]struct{}
}

// run calls work while the files of the handle and of its parent stay open. Closing
// either cancels the context of the work. A nil handle belongs to a value that was
// never opened.
func (h *handle) run(ctx context.Context, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if h == nil || !h.acquire(&cancel) {
		return ErrClosed
	}
	defer h.release(&cancel)
	if h.parent != nil {
		return h.parent.run(ctx, work)
	}
	return work(ctx)
}

// use is run for work that is too short to be cancelled.
func (h *handle) use(work func() error) error {
	return h.run(context.Background(), func(context.Context) error { return work() })
}

func (h *handle) acquire(user *context.CancelCauseFunc) bool {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.closed {
		return false
	}
	if h.users == nil {
		h.users = map[*context.CancelCauseFunc]struct{}{}
	}
	h.users[user] = struct{}{}
	return true
}

func (h *handle) release(user *context.CancelCauseFunc) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	delete(h.users, user)
	if h.closed && len(h.users) == 0 {
		_ = h.files.Close() // The files were only read, and close has returned already.
	}
}

func (h *handle) close() error {
	if h == nil {
		return nil
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.closed {
		return nil
	}
	h.closed = true
	if len(h.users) == 0 {
		return h.files.Close()
	}
	for cancel := range h.users {
		(*cancel)(ErrClosed)
	}
	return nil
}
