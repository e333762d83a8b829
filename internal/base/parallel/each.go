package parallel

import (
	"context"
	"iter"
)

// Each is [Map] for work that has no results to keep in order, so a thread that
// takes long holds up no other. It stops at the first error that it meets.
func Each[In any](ctx context.Context, threads int, inputs iter.Seq2[In, error], newWorker func() func(In) error) error {
	threads = Threads(threads)
	if threads == 1 {
		return mapSerially(ctx, inputs, newWorker(), func(err error) error { return err })
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	queue := make(chan In, threads*window)
	go func() { // not waited for, as in Map
		defer close(queue)
		for in, err := range inputs {
			if err != nil {
				stop(err)
				return
			}
			select {
			case queue <- in:
			case <-ctx.Done():
				return
			}
		}
	}()
	For(threads, threads, func(int, int) {
		work := newWorker()
		for ctx.Err() == nil {
			select {
			case in, more := <-queue:
				if !more {
					return
				}
				if err := work(in); err != nil {
					stop(err)
				}
			case <-ctx.Done():
			}
		}
	})
	return context.Cause(ctx)
}
