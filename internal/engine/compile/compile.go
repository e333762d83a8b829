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

// Options says how to make a model from a rule table.
type Options struct {
	Rules, Format, Encoding string
	// Weights is a file, or "" for default weights.
	Weights string
	Model   string
	// Settings are saved with the model. Its language models are copied into it.
	// With no Backoff or no Spans, the table decides those.
	Settings model.Settings
	Log      io.Writer

	phrases phraseSurvey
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
	tasks, running := errgroup.WithContext(ctx)
	tasks.Go(func() (err error) {
		if rules, err = c.compileRules(running); err != nil {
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

	c.phrases.settle(&c.Settings, defaultChain)
	chain, _ := backoff.Chain(c.Settings.Backoff...) // checked above
	features := transducer.NewScorer(rules, chain, c.Settings.FeatureNames()...).Features()
	if c.Weights == "" && c.Settings.Spans > 0 {
		weights = phraseWeights(features, c.Settings.Backoff)
	} else if c.Weights == "" {
		weights = defaultWeights(features)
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
	_, _ = fmt.Fprintf(c.Log, "compiled %d rules in %d groups\n", rules.NumRules(), rules.NumGroups())
	return nil
}

func (c *Options) compileRules(ctx context.Context) (m *transducer.Model, err error) {
	in, err := textio.Open(c.Rules, c.Encoding)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	bar := progress.Start("compiling", 0)
	defer bar.Done()
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(in, in.Name(), c.Format) {
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err := compiler.Add(rule); err != nil {
			return nil, in.Errorf("%w", err)
		}
		c.phrases.add(rule)
		bar.Add(1)
	}
	if m = compiler.Model(); m.NumRules() == 0 {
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
		warnings, setting.File = append(warnings, lm.Warnings()...), setting.Name+".bin"
		if err := errors.Join(textio.WriteFile(filepath.Join(dir, setting.File), lm.WriteBinary), lm.Close()); err != nil {
			return nil, err
		}
	}
	return warnings, nil
}

// defaultWeights gives a table with Travatar's features the weights that
// Travatar starts from. Any other table is taken to hold log probabilities.
func defaultWeights(features []string) model.Weights {
	known, other := map[string]float64{"unk": -10, "lmunk": 0}, 1.0
	if slices.Contains(features, "egfp") {
		known, other = map[string]float64{"lm": 0.3, "w": 0.3, "p": -0.15, "unk": 0, "lmunk": 0, transducer.ParseFeature: 1}, 0.05
	}
	return weightsOf(features, known, other)
}

func weightsOf(features []string, known map[string]float64, other float64) model.Weights {
	weights := map[string]float64{}
	for _, name := range features {
		value, ok := known[name]
		if !ok {
			value = other
		}
		weights[name] = value
	}
	return model.NewWeights(weights)
}
