package spread

import (
	"context"
	"errors"
	"io"
)

// Some work has an input that is too large to send as orders. Then each task runs
// the whole program that leads up to it, under [AsShare], and stops once it has
// done its share. A last run, under [WithResults], takes their results and goes on.

// ErrShareDone is how [Gather] stops a task that has written its share.
var ErrShareDone = errors.New("this task's share is done")

// role is the part that a run plays at a Gather.
type role struct {
	share   Share
	result  io.Writer // nil in the last run
	results []io.Reader
}

type roleKey struct{}

// AsShare returns a context under which [Gather] writes the result of one share.
func AsShare(ctx context.Context, share Share, result io.Writer) context.Context {
	return context.WithValue(ctx, roleKey{}, &role{share: share, result: result})
}

// WithResults returns a context under which [Gather] takes the results of all shares.
func WithResults(ctx context.Context, results []io.Reader) context.Context {
	return context.WithValue(ctx, roleKey{}, &role{results: results})
}

// Gathering reports whether ctx comes from [AsShare] or [WithResults].
func Gathering(ctx context.Context) bool { return ctx.Value(roleKey{}) != nil }

// Gather calls work in a task, and then returns [ErrShareDone]. In the last run it
// calls use with each result instead. The context must be [Gathering].
func Gather(ctx context.Context, work func(Share, io.Writer) error, use func(io.Reader) error) error {
	r := ctx.Value(roleKey{}).(*role)
	if r.result != nil {
		if err := work(r.share, r.result); err != nil {
			return err
		}
		return ErrShareDone
	}
	for _, result := range r.results {
		if err := use(result); err != nil {
			return err
		}
	}
	return nil
}
