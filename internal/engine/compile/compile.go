// Package compile makes a model directory from a rule table.
package compile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Tropical is the format of a Tiburon transducer whose weights are costs.
const Tropical = "tiburon:tropical"

// Options says how to make a model from a rule table.
type Options struct {
	Rules, Format, Encoding string
	// Weights is a file, or "" for default weights.
	Weights string
	Model   string
	// Settings are saved with the model. Its language models are copied into it.
	// With no Backoff, Binarize or Spans, the table decides those.
	Settings model.Settings
	Log      io.Writer
}

// Run writes a model directory.
func Run(ctx context.Context, c Options) (err error) {
	var weights model.Weights
	if c.Weights != "" {
		if weights, err = model.ReadWeights(c.Weights, c.Encoding); err != nil {
			return err
		}
	}
	defaultChain := c.Settings.Backoff == nil
	c.Settings.Backoff = model.SplitSteps(c.Settings.Backoff)
	if _, err := backoff.Chain(c.Settings.Backoff...); err != nil {
		return err
	}
	draft, err := model.Create(c.Model)
	if err != nil {
		return err
	}
	defer draft.Abort()

	var rules *transducer.Model
	var warnings []string
	table := newSurvey(c.Settings.Lowercase)
	tasks, running := errgroup.WithContext(ctx)
	tasks.Go(func() (err error) {
		if rules, err = c.compileRules(running, table); err != nil {
			return err
		}
		return rules.Save(draft.Dir())
	})
	tasks.Go(func() (err error) {
		warnings, err = c.copyLanguageModels(draft.Dir())
		return err
	})
	if err := tasks.Wait(); err != nil {
		return err
	}

	table.settle(&c.Settings, defaultChain)
	warnings = slices.Concat(table.warnings(&c.Settings), ignoredReordering(c.Rules, table.format), warnings)
	chain, _ := backoff.Chain(c.Settings.Backoff...) // checked above
	features := transducer.NewScorer(rules, chain, c.Settings.FeatureNames()...).Features()
	if c.Weights == "" && c.Settings.Spans > 0 {
		weights = phraseWeights(features, c.Settings.Backoff)
	} else if c.Weights == "" {
		weights = defaultWeights(features, table.format)
	}
	for _, w := range append(warnings, weights.Check(c.Weights, features, nil)...) {
		_, _ = fmt.Fprintln(c.Log, "coppice: warning:", w)
	}
	if err := errors.Join(weights.Save(draft.Dir()), c.Settings.Save(draft.Dir()), context.Cause(ctx)); err != nil {
		return err
	}
	if err := draft.Commit(); err != nil {
		return err
	}
	numRules := rules.NumRules()
	numGroups := rules.NumGroups()
	if table.isTiburon() { // the start state is kept as a rule, but was not written as one
		numRules, numGroups = numRules-1, numGroups-1
	}
	_, _ = fmt.Fprintf(c.Log, "compiled %d rules in %d groups\n", numRules, numGroups)
	return nil
}

func (c *Options) compileRules(ctx context.Context, table *survey) (m *transducer.Model, err error) {
	in, err := textio.Open(c.Rules, c.Encoding)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	bar := progress.Start("compiling", 0)
	defer bar.Done()
	var compiler transducer.Compiler
	reader := transducer.NewRuleReader(in, in.Name(), c.Format)
	for rule, err := range reader.Rules() {
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err := compiler.Add(rule); err != nil {
			return nil, &textio.Error{Name: in.Name(), Line: reader.Line(), Err: err}
		}
		table.add(rule, reader.Line())
		if reader.Format() == "coppice" {
			table.checkSpaces(rule, in.Bytes(), reader.Line())
		}
		bar.Add(1)
	}
	table.name, table.format = in.Name(), reader.Format()
	for _, line := range reader.Impossible() {
		table.note(line, "its probability is 0, so it is left out")
	}
	m = compiler.Model()
	if m.NumRules() == 0 {
		return nil, fmt.Errorf("%s: found no rules", in.Name())
	}
	return m, nil
}

// copyLanguageModels writes each language model into dir in binary form.
func (c *Options) copyLanguageModels(dir string) (warnings []string, err error) {
	for i := range c.Settings.LanguageModels {
		setting := &c.Settings.LanguageModels[i]
		if slices.Contains([]string{"source", "weight", "target"}, setting.Name) {
			return nil, fmt.Errorf("a language model cannot be called %s", setting.Name)
		}
		lm, err := ngram.Open(setting.File, c.Encoding)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, lm.Warnings()...)
		setting.File = setting.Name + ".bin"
		if err := errors.Join(textio.WriteFile(filepath.Join(dir, setting.File), lm.WriteBinary), lm.Close()); err != nil {
			return nil, err
		}
	}
	return warnings, nil
}
