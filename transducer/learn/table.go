package learn

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// Table gathers the counts of rules and scores them. Its methods are for one
// goroutine at a time. Once Learn or ReadCounts has failed part of the way, the
// counts are incomplete, and every later call returns that error.
type Table struct {
	options Options
	counts  *count.Table
	err     error
}

// NewTable returns an empty table, which must be closed.
func NewTable(options Options) (*Table, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	config := options.counting()
	config.Finish = func(name string) count.Finisher { return learners[name].finish }
	return &Table{options: options, counts: count.NewTable(config)}, nil
}

// Close frees the counts and removes their temporary file.
func (t *Table) Close() error {
	t.err = errors.New("the rule table is closed")
	return t.counts.Close()
}

// Learn adds the rules that the named learners find in a corpus. Besides those
// of [Names], it takes the learners of back-off tables.
func (t *Table) Learn(ctx context.Context, corpus Corpus, names ...string) error {
	if len(names) == 0 {
		return errors.New("found no learner, want at least one")
	}
	for _, name := range names {
		if _, ok := learners[name]; !ok {
			return checkNames("learner", []string{name}, Names())
		}
	}
	if t.err == nil {
		t.err = t.learn(ctx, checked(corpus), names)
	}
	return t.err
}

func (t *Table) learn(ctx context.Context, corpus Corpus, names []string) error {
	if i := slices.IndexFunc(names, NeedsTrees); i >= 0 {
		corpus = withTrees(corpus, names[i])
	}
	shared := &pass{corpus: corpus, options: &t.options, counts: t.counts}
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			continue
		}
		if err := learners[name].run(ctx, &job{shared, name, names}); err != nil {
			return err
		}
	}
	return shared.run(ctx)
}

// withTrees fails at the first pair that has no target tree.
func withTrees(corpus Corpus, name string) Corpus {
	return func(yield func(*Pair, error) bool) {
		for p, err := range corpus {
			if err == nil && p.Target == nil {
				p, err = nil, fmt.Errorf("found plain text as the target, want trees for the learner %s; ghkm and mbot take text", name)
			}
			if !yield(p, err) || err != nil {
				return
			}
		}
	}
}

// Rules scores the counts and yields the rules, ordered by table and then by
// source treelet. The order and the values depend only on the counts. Each rule
// is overwritten by the next, so a caller that keeps one must copy its slices.
func (t *Table) Rules(ctx context.Context) iter.Seq2[*transducer.Rule, error] {
	return func(yield func(*transducer.Rule, error) bool) {
		err, wanted := t.err, true
		if err == nil {
			err = t.counts.Score(ctx, func(rule *transducer.Rule) bool {
				wanted = yield(rule, nil)
				return wanted
			})
		}
		if err != nil && wanted {
			yield(nil, err)
		}
	}
}

// Weights returns an untuned weight for each feature that the last pass over
// Rules met. They suit a weight of about 0.3 on a log10 language model.
func (t *Table) Weights() map[string]float64 {
	weights := t.counts.Weights()
	for _, name := range t.counts.Learners() {
		for feature, weight := range learners[name].weights {
			if _, met := weights[feature]; met {
				weights[feature] = weight
			}
		}
	}
	return weights
}

// WriteCounts writes the unscored counts in a binary form. Tables that learned
// from the shards of a corpus, in any processes, can so be merged by ReadCounts
// into just the table that the whole corpus gives. That holds for the learners
// that look at one pair at a time, and if all tables have the same options.
func (t *Table) WriteCounts(ctx context.Context, w io.Writer) error {
	if t.err != nil {
		return t.err
	}
	return t.counts.Write(ctx, w)
}

// ReadCounts adds counts that WriteCounts wrote. The name is for errors.
func (t *Table) ReadCounts(r io.Reader, name string) error {
	if t.err == nil {
		if err := t.counts.Read(r); err != nil {
			t.err = fmt.Errorf("%s: %w", name, err)
		}
	}
	return t.err
}
