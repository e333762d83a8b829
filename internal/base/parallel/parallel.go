// Package parallel spreads work over threads while keeping its order, so that
// output never depends on the number of threads.
package parallel

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// window is how many items a thread may run ahead of the consumer. It bounds
// memory, and lets the others go on while one item takes long.
const window = 16

// Threads returns n, or the number of cores if n is not positive.
func Threads(n int) int {
	if n <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return n
}

// Map applies a worker to each input and hands the results to emit in input
// order, one call at a time. Each thread calls newWorker once, so a worker may
// keep scratch space. Map stops at the first error of the inputs or of emit, or
// when ctx is done, after emitting all that came before.
func Map[In, Out any](ctx context.Context, threads int, inputs iter.Seq2[In, error], newWorker func() func(In) Out, emit func(Out) error) error {
	threads = Threads(threads)
	if threads == 1 {
		return mapSerially(ctx, inputs, newWorker(), emit)
	}
	type result struct {
		out   Out
		fault *fault
	}
	type job struct {
		in   In
		done chan result
	}
	jobs := make(chan job, threads*window)
	pending := make(chan chan result, threads*window)
	stop := make(chan struct{})
	var inputErr error
	go func() { // not waited for: it may be blocked on a pipe when the run stops
		defer close(pending)
		for in, err := range inputs {
			if err != nil {
				inputErr = err
				return
			}
			j := job{in, make(chan result, 1)}
			select {
			case pending <- j.done:
			case <-stop:
				return
			}
			select {
			case jobs <- j:
			case <-stop:
				return
			}
		}
	}()
	var workers sync.WaitGroup
	defer workers.Wait()
	defer close(stop)
	for range threads {
		workers.Go(func() {
			work := newWorker()
			for {
				select {
				case j := <-jobs:
					var r result
					r.fault = catch(func() { r.out = work(j.in) })
					j.done <- r
				case <-stop:
					return
				}
			}
		})
	}
	for {
		select {
		case done, more := <-pending:
			if !more {
				return inputErr
			}
			r := <-done
			if r.fault != nil {
				panic(r.fault)
			}
			if err := emit(r.out); err != nil {
				return err
			}
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func mapSerially[In, Out any](ctx context.Context, inputs iter.Seq2[In, error], work func(In) Out, emit func(Out) error) error {
	for in, err := range inputs {
		if err != nil {
			return err
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := emit(work(in)); err != nil {
			return err
		}
	}
	return nil
}

// Range returns the inputs 0 to n-1.
func Range(n int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		for i := range n {
			if !yield(i, nil) {
				return
			}
		}
	}
}

// For calls work(thread, i) for each i below n, in no fixed order, and waits
// for all calls. The thread number is below Threads(threads).
func For(threads, n int, work func(thread, i int)) {
	var next atomic.Int64
	var first atomic.Pointer[fault]
	var workers sync.WaitGroup
	for thread := range min(Threads(threads), n) {
		workers.Go(func() {
			first.CompareAndSwap(nil, catch(func() {
				for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
					work(thread, i)
				}
			}))
		})
	}
	workers.Wait()
	if first.Load() != nil {
		panic(first.Load())
	}
}

// fault is a worker's panic on its way to the caller, who can recover from it
// just as if the work had been done on one thread.
type fault struct {
	cause string
	stack []byte
}

// Error gives the cause on the first line, and then the worker's stack.
func (f *fault) Error() string { return fmt.Sprintf("%s\n%s", f.cause, f.stack) }

func catch(work func()) (f *fault) {
	defer func() {
		if cause := recover(); cause != nil {
			f = &fault{fmt.Sprint(cause), debug.Stack()}
		}
	}()
	work()
	return nil
}
