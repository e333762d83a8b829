// Package scoring measures files of translations and writes the report of
// "coppice score".
package scoring

import (
	"context"
	"fmt"

	"github.com/coppice-mt/coppice/rerank/metric"
)

// seed fixes the resampling, so that a report is the same on every run.
const seed = 1

// Options says what to score, and how.
type Options struct {
	Input      string // "" is standard input
	Against    string // a baseline's translations, or ""
	References []string
	Format     string // that of the references, or "" to detect it
	Encoding   string
	Lowercase  bool
	Tokenize   string // "13a" or "none"
	Warn       func(string)
}

// Report holds the scores of one file of translations.
type Report struct {
	options   Options
	sentences int
	ratio     float64 // the length of the translations over that of the references
	rows      []row
}

// row is the part of a report about one metric.
type row struct {
	name             string
	score, low, high float64
	baseline         float64
	comparison       metric.Comparison
}

// Measure reads the files and scores them.
func Measure(ctx context.Context, o Options) (*Report, error) {
	c, err := readAll(&o)
	if err != nil {
		return nil, err
	}
	c.reconcile(o.Lowercase)
	if o.Tokenize == "none" {
		c.checkTokens()
	}
	system := c.translations[0].texts
	references := c.referencesOf(len(system))
	var baseline []string
	if o.Against != "" {
		baseline = c.translations[1].texts
	}
	tokenize := metric.Tokenize13a
	if o.Tokenize == "none" {
		tokenize = metric.TokenizeNone
	}
	report := &Report{options: o, sentences: len(system), ratio: lengthRatio(system, references, tokenize)}
	for _, m := range []struct {
		name    string
		measure func(hypotheses []string, references [][]string) *metric.Result
	}{
		{"BLEU", func(h []string, r [][]string) *metric.Result { return metric.BLEU(h, r, tokenize) }},
		{"chrF", metric.ChrF},
		{"TER", metric.TER},
	} {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		result := m.measure(system, references)
		r := row{name: m.name, score: result.Score()}
		r.low, r.high = result.Interval(seed)
		if baseline != nil {
			other := m.measure(baseline, references)
			r.baseline, r.comparison = other.Score(), metric.Compare(result, other, seed)
		}
		report.rows = append(report.rows, r)
	}
	return report, nil
}

// readAll reads the files, and checks that they have the same sentences.
func readAll(o *Options) (*comparison, error) {
	c := &comparison{warn: o.Warn}
	needed := 1 // all references but the blank lines at the end, which shift nothing
	for _, path := range o.References {
		f, err := readReferences(path, o)
		if err != nil {
			return nil, err
		}
		c.references = append(c.references, f)
		if len(f.texts) != len(c.references[0].texts) {
			return nil, fmt.Errorf("%s: found %d sentences, want %d as in %s", path, len(f.texts), len(c.references[0].texts), o.References[0])
		}
		for i, text := range f.texts {
			if text != "" {
				needed = max(needed, i+1)
			}
		}
	}
	paths := []string{o.Input}
	if o.Against != "" {
		paths = append(paths, o.Against)
	}
	most := len(c.references[0].texts)
	for _, path := range paths {
		f, err := readTranslations(path, o)
		if err != nil {
			return nil, err
		}
		found := len(f.texts)
		f.trim(most)
		if len(f.texts) < needed || len(f.texts) > most {
			return nil, fmt.Errorf("%s: found %d lines, want %d, one for each sentence of %s", f.name, found, most, o.References[0])
		}
		c.translations = append(c.translations, f)
		needed = len(f.texts)
		most = len(f.texts)
	}
	return c, nil
}

// lengthRatio compares the translations with the mean of their references.
func lengthRatio(hypotheses []string, references [][]string, tokenize metric.Tokenizer) float64 {
	var have, want float64
	for i, hypothesis := range hypotheses {
		have += float64(len(tokenize(hypothesis)))
		for _, text := range references[i] {
			want += float64(len(tokenize(text))) / float64(len(references[i]))
		}
	}
	if want == 0 {
		return 0
	}
	return have / want
}
