package server

import (
	"context"
	"net/http"
)

// queue lets a few requests work while a bounded number wait, in order of arrival.
type queue struct {
	// Each channel holds one element for each place or thread that is taken.
	places, threads chan struct{}
}

func newQueue(threads, waiting int) *queue {
	return &queue{places: make(chan struct{}, threads+waiting), threads: make(chan struct{}, threads)}
}

// enter takes a place, and never waits for one.
func (q *queue) enter() (leave func(), err error) {
	select {
	case q.places <- struct{}{}:
		return func() { <-q.places }, nil
	default:
		return nil, refusef(http.StatusTooManyRequests, "%d requests are under way, which is the limit: try again shortly", cap(q.places))
	}
}

// work waits for a thread, and runs a job on it. If the context has ended, its
// cause is the error, whatever the job made of that.
func (q *queue) work(ctx context.Context, job func() error) error {
	select {
	case q.threads <- struct{}{}:
		defer func() { <-q.threads }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	err := job()
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
