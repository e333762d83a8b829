package count

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/sorting"
	"github.com/coppice-mt/coppice/transducer"
)

// Config says how rules are counted and scored.
type Config struct {
	Split FactorSet // factors of target words that tell ordinary rules apart
	Keep  FactorSet // further factors, which take their commonest values

	Features   []string // among FeatureNames
	Smoothing  Smoothing
	AllWords   bool    // lexical weights ignore the links inside a rule
	MaxTargets int     // rules kept for one source; 0 keeps all
	MinCount   float64 // rarer rules are dropped, but for the best of a source seen at least once
	// Significance, if positive, drops the ordinary rules that fail Fisher's test at this level.
	Significance float64

	// Finish returns the finisher of the named learner, or nil.
	Finish func(learner string) Finisher

	Threads int // how many sinks share the memory
	Memory  int // bytes
	TempDir string
}

// Finisher sees each scored rule that its learner found. It may change the
// features, and reports whether to keep the rule.
type Finisher func(rule *transducer.Rule, seen Seen) (keep bool)

// Seen holds the unsmoothed counts behind a rule, within its table.
type Seen struct {
	Count  float64 // of the rule, by this learner
	Rule   float64 // of the rule, by the learner that saw it most
	Source float64 // of all rules with its source treelet
	Target float64 // of all rules with its target side
	Table  float64 // of all rules
}

// Table holds counts.
//
// Half of the memory is for sorted runs and half for the batches being filled.
// Scoring, which starts when those are gone, splits their half among its two
// sorts.
type Table struct {
	config   Config
	store    *sorting.Store
	weights  map[string]float64
	learners []string
}

// NewTable returns an empty table.
func NewTable(config Config) *Table {
	return &Table{config: config, store: sorting.NewStore(config.Memory/2, config.TempDir)}
}

// Close frees the counts.
func (t *Table) Close() error { return t.store.Close() }

// NewSink returns a sink whose ordinary rules go to the named table. Its counts
// reach t by the time it is flushed.
func (t *Table) NewSink(table string) *Sink {
	s := &Sink{config: &t.config, symbols: sorting.NewSymbols()}
	s.batch = t.store.NewBatch(t.config.Memory/2/t.config.Threads, s.symbols)
	s.Gap, s.ordinary = s.named(classGap, ""), s.named(classTable, table)
	s.wantsLinks = !t.config.AllWords || slices.Contains(t.config.Features, "inserted") || slices.Contains(t.config.Features, "deleted")
	return s
}

// Write writes the counts in the form that Read takes.
func (t *Table) Write(ctx context.Context, w io.Writer) error { return t.store.Write(ctx, w) }

// Read adds counts that Write wrote.
func (t *Table) Read(r io.Reader) error {
	batch := t.store.NewBatch(t.config.Memory/2, sorting.NewSymbols())
	if err := batch.Read(r); err != nil {
		return err
	}
	return batch.Flush()
}

// Score calls yield with each rule until it returns false. The rule is
// overwritten for the next call.
func (t *Table) Score(ctx context.Context, yield func(*transducer.Rule) bool) (err error) {
	targets := newTargetTotals(&t.config)
	defer func() { err = errors.Join(err, targets.close()) }()
	r, err := newReader(ctx, t.store)
	if err != nil {
		return err
	}
	totals, err := survey(r, &t.config, targets)
	if err != nil {
		return err
	}
	if err := targets.join(ctx); err != nil {
		return err
	}
	if r, err = newReader(ctx, t.store); err != nil {
		return err
	}
	s := newScorer(&t.config, r.vocabulary, totals, targets)
	t.weights, t.learners = s.weights, nil
	for _, m := range r.meanings {
		if m.class == classLearner {
			t.learners = append(t.learners, m.Label)
		}
	}
	return s.run(r, yield)
}

// Weights returns a starting weight for each feature that Score has given.
func (t *Table) Weights() map[string]float64 { return maps.Clone(t.weights) }

// Learners returns the learners whose rules Score has met.
func (t *Table) Learners() []string { return t.learners }
