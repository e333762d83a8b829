// Package spread lets an algorithm share its work among machines without knowing
// how they are reached.
//
// The algorithm declares a [Job]. If its context carries a [Cluster], it sends
// the job's orders there, and each task of the cluster calls [Work] with them and
// with a [Share] of its own. The algorithm then adds up the tasks' results. It is
// the algorithm's duty that the sum does not depend on the number of shares.
package spread

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"

	"github.com/coppice-mt/coppice/internal/base/parallel"
)

// Share is the part of a job that one task does.
type Share struct {
	// Index counts from 0 to Count-1.
	Index, Count int
	// Threads is how many the task may use, or 0 for all cores.
	Threads int
}

// Whole returns the share of a machine that works alone.
func Whole(threads int) Share { return Share{Count: 1, Threads: threads} }

// Has reports whether an item falls to this share. Items are dealt out in turn.
func (s Share) Has(item int) bool { return item%s.Count == s.Index }

// Cluster has each of its tasks call [Work] with the name and the orders. Then it
// lends use what they wrote, in the order of their shares.
type Cluster func(ctx context.Context, name string, orders []byte, use func(results []io.Reader) error) error

type clusterKey struct{}

// With returns a context under which jobs run on a cluster.
func With(ctx context.Context, cluster Cluster) context.Context {
	return context.WithValue(ctx, clusterKey{}, cluster)
}

// Available reports whether ctx carries a cluster.
func Available(ctx context.Context) bool { return clusterOf(ctx) != nil }

func clusterOf(ctx context.Context) Cluster {
	cluster, _ := ctx.Value(clusterKey{}).(Cluster)
	return cluster
}

// Job is a kind of work that tasks can do. Its orders must suit encoding/gob.
type Job[Orders any] struct{ name string }

// workers holds the task's side of each job. It is fixed once the program has started.
var workers = map[string]func(context.Context, []byte, Share, io.Writer) error{}

// NewJob declares a job, as the value of a package's variable. The name is shown
// to the user.
func NewJob[Orders any](name string, work func(ctx context.Context, orders *Orders, share Share, result io.Writer) error) Job[Orders] {
	workers[name] = func(ctx context.Context, encoded []byte, share Share, result io.Writer) error {
		var orders Orders
		if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&orders); err != nil {
			return fmt.Errorf("reading the orders for %s: %w", name, err)
		}
		return work(ctx, &orders, share, result)
	}
	return Job[Orders]{name}
}

// Run does the job on the cluster of ctx, which must be [Available].
func (j Job[Orders]) Run(ctx context.Context, orders *Orders, use func(results []io.Reader) error) error {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(orders); err != nil {
		return err
	}
	return clusterOf(ctx)(ctx, j.name, encoded.Bytes(), use)
}

// Work does one share of the named job.
func Work(ctx context.Context, name string, orders []byte, share Share, result io.Writer) error {
	work, ok := workers[name]
	if !ok {
		return fmt.Errorf("found orders for %q, which is no job of this program", name)
	}
	return work(ctx, orders, share, result)
}

// InProcess returns a cluster that does its tasks one after another in this
// process. Tests use it to compare a spread job with an unspread one.
func InProcess(tasks int) Cluster {
	return func(ctx context.Context, name string, orders []byte, use func([]io.Reader) error) error {
		var results []io.Reader
		for index := range tasks {
			var result bytes.Buffer
			if err := Work(With(ctx, nil), name, orders, Share{index, tasks, 1}, &result); err != nil {
				return err
			}
			results = append(results, &result)
		}
		return use(results)
	}
}

// InTurn reads so many values from results that hold a gob for each item of their
// share, and gives them to use in the order of the items.
func InTurn[T any](results []io.Reader, items int, use func(T) error) error {
	decoders := make([]*gob.Decoder, len(results))
	for i, result := range results {
		decoders[i] = gob.NewDecoder(result)
	}
	for item := range items {
		var value T
		if err := decoders[item%len(decoders)].Decode(&value); err != nil {
			return err
		}
		if err := use(value); err != nil {
			return err
		}
	}
	return nil
}

// Map is the task's side of [InTurn]. It applies work to the items of a share, on
// the share's threads, and writes the values.
func Map[T any](ctx context.Context, share Share, items int, result io.Writer, work func(item int) T) error {
	own := func(yield func(int, error) bool) {
		for item := share.Index; item < items && yield(item, nil); {
			item += share.Count
		}
	}
	out := gob.NewEncoder(result)
	return parallel.Map(ctx, share.Threads, own, func() func(int) T { return work }, func(value T) error { return out.Encode(value) })
}
