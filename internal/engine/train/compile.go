package train

import (
	"context"
	"iter"
	"sync"

	"github.com/coppice-mt/coppice/transducer"
)

// ahead yields the same rules, but makes them on another thread. Scoring rules and
// compiling them are each serial, so they run side by side.
func ahead(ctx context.Context, progress Progress, rules iter.Seq2[*transducer.Rule, error]) iter.Seq2[*transducer.Rule, error] {
	return func(yield func(*transducer.Rule, error) bool) {
		bar := progress.start("scoring rules", 0)
		defer bar.Done()
		var scoring sync.WaitGroup
		ctx, cancel := context.WithCancel(ctx)
		defer scoring.Wait() // the caller may then close what the rules come from
		defer cancel()
		batches := make(chan *ruleBatch, 4)
		var scoringErr error
		scoring.Go(func() {
			defer close(batches)
			scoringErr = sendBatches(ctx, rules, batches)
		})
		for batch := range batches {
			for i := range batch.rules {
				if !yield(&batch.rules[i], nil) {
					return
				}
			}
			bar.Add(len(batch.rules))
			spareBatches.Put(batch)
		}
		if scoringErr != nil {
			yield(nil, scoringErr)
		}
	}
}

const batchRules = 256

// ruleBatch holds copies of rules, in arrays that serve again for later batches.
type ruleBatch struct {
	rules      []transducer.Rule
	items      []transducer.Item
	components [][]transducer.Item
	features   []transducer.Feature
}

var spareBatches = sync.Pool{New: func() any { return new(ruleBatch) }}

func newRuleBatch() *ruleBatch {
	b := spareBatches.Get().(*ruleBatch)
	*b = ruleBatch{b.rules[:0], b.items[:0], b.components[:0], b.features[:0]}
	return b
}

func (b *ruleBatch) add(r transducer.Rule) {
	r.Source, r.Features = keep(&b.items, r.Source), keep(&b.features, r.Features)
	r.Target = keep(&b.components, r.Target)
	for i := range r.Target {
		r.Target[i] = keep(&b.items, r.Target[i])
	}
	b.rules = append(b.rules, r)
}

// keep copies values to the end of an array, and returns the copy.
func keep[T any](array *[]T, values []T) []T {
	*array = append(*array, values...)
	return (*array)[len(*array)-len(values):]
}

func sendBatches(ctx context.Context, rules iter.Seq2[*transducer.Rule, error], batches chan<- *ruleBatch) error {
	batch := newRuleBatch()
	send := func() error {
		select {
		case batches <- batch:
			batch = newRuleBatch()
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	for rule, err := range rules {
		if err != nil {
			return err
		}
		batch.add(*rule)
		if len(batch.rules) == batchRules {
			if err := send(); err != nil {
				return err
			}
		}
	}
	return send()
}
