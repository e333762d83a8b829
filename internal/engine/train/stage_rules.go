package train

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// parseWeight is the untuned weight of a parser's log probabilities. The rules judge
// a parse about as well as the parser does, so it only keeps out the worst.
const parseWeight = 0.1

// largeText is the number of source words from which [Options.LargeTextTargets] holds.
const largeText = 2_000_000

func planRules(_ context.Context, r *run) error {
	if err := r.checkTrees(); err != nil {
		return err
	}
	target := r.corpus.target
	if r.LargeTextTargets > 0 && !r.corpus.source.hasTrees() && r.corpus.strideFor(largeText) > 1 {
		r.Learn.MaxTargets = r.LargeTextTargets
	}
	r.settings.Binarize = string(r.Learn.Binarize)
	if target.format == "conllu" || target.format == "treex" {
		r.settings.Trees = "conllu"
	}
	r.settings.Flat = !target.hasTrees() || !r.anyLearner(writesTrees)
	r.weights[transducer.ParseFeature] = parseWeight
	limits, err := toml.Marshal(r.Learn)
	if err != nil {
		return err
	}
	r.plan(stage{
		name: "rules", after: r.afterCasing("align"), make: r.learnRules, inTask: true, counts: countsRules,
		settings: fmt.Sprint(r.caseName(), r.allLearners(), r.Factors.Tag, r.KeepExact, string(limits)),
	})
	if r.WriteRules != "" {
		r.last = append(r.last, func(ctx context.Context) error {
			return textio.WriteFile(r.WriteRules, func(w io.Writer) error { return writeRules(ctx, w, r.draft.Dir()) })
		})
	}
	return checkWritable(r.WriteRules)
}

// allLearners returns the learners of ordinary rules and of back-off tables.
func (r *run) allLearners() []string {
	return append(backoff.Learners(r.chain(), r.Learners...), r.Learn.Auxiliaries()...)
}

func (r *run) learnRules(ctx context.Context, dir string) (made result, err error) {
	err = r.withTable(func(table *learn.Table) (err error) {
		if err = r.fill(ctx, table); err == nil {
			close(r.stage("rules").lull) // scoring is mostly serial
			made, err = r.scoreRules(ctx, table, dir)
		}
		return err
	})
	return made, err
}

// withTable lends an empty table.
func (r *run) withTable(use func(*learn.Table) error) error {
	options := r.Learn
	options.Threads, options.TempDir = r.Threads, r.work.scratch()
	if r.Memory > 0 {
		options.Memory = int(r.Memory / 4)
	}
	table, err := learn.NewTable(options)
	if err != nil {
		return err
	}
	return errors.Join(use(table), table.Close())
}

func (r *run) scoreRules(ctx context.Context, table *learn.Table, dir string) (result, error) {
	scored, err := r.withTags(ctx, r.unambiguous(table.Rules(ctx)))
	if err != nil {
		return result{}, err
	}
	compile := transducer.CompileCompact
	if r.KeepExact {
		compile = transducer.Compile
	}
	rules, groups, err := compile(ctx, ahead(ctx, r.Progress, scored), modelFiles(dir), int(r.Memory/8))
	if err != nil {
		return result{}, err
	}
	account := fmt.Sprintf("%s in %s, by %s", counted(rules, "rule"), counted(groups, "group"), strings.Join(r.Learners, ", "))
	return result{account, table.Weights()}, nil
}

// countRules adds the rules of one shard of the corpus to a table.
func (r *run) countRules(ctx context.Context, table *learn.Table, part shard.Part) error {
	pairs, err := r.pairs(part)
	if err != nil {
		return err
	}
	return table.Learn(ctx, pairs, r.allLearners()...)
}

// writeRules writes the rules of a model directory as text.
func writeRules(ctx context.Context, w io.Writer, dir string) (err error) {
	rules, err := transducer.Open(dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rules.Close()) }()
	for id := range transducer.RuleID(rules.NumRules()) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if _, err := fmt.Fprintln(w, rules.Rule(id)); err != nil {
			return err
		}
	}
	return nil
}
