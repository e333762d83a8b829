// Package scoring measures files of translations and writes the report of
// "coppice score".
package scoring

import (
	"context"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rerank/metric"
)

// seed fixes the resampling, so that a report is the same on every run.
const seed = 1

// Options says what to score, and how.
type Options struct {
	Input      string // "" is standard input
	Against    string // a baseline's translations, or ""
	References []string
	Reading    reference.Options
	Tokenize   string // "13a" or "none"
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
	references, err := reference.ReadAll(o.References, o.Reading)
	if err != nil {
		return nil, err
	}
	needed := len(references) // all but the blank lines at the end, which shift nothing
	for needed > 1 && strings.Join(references[needed-1], "") == "" {
		needed--
	}
	system, err := readTranslations(o.Input, o, needed, len(references))
	if err != nil {
		return nil, err
	}
	references = references[:len(system)]
	var baseline []string
	if o.Against != "" {
		if baseline, err = readTranslations(o.Against, o, len(system), len(system)); err != nil {
			return nil, err
		}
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

// readTranslations reads one translation a line, and wants from least to most of
// them. Blank lines after those are dropped.
func readTranslations(path string, o Options, least, most int) ([]string, error) {
	r, err := textio.Open(path, o.Reading.Encoding)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	var lines []string
	surplus := false
	for r.Next() {
		line := r.Text()
		if o.Reading.Lowercase {
			line = casing.Lower(line)
		}
		if len(lines) < most {
			lines = append(lines, line)
		} else if textio.Trim(line) != "" {
			surplus = true
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	if surplus || len(lines) < least {
		return nil, fmt.Errorf("%s: found %d lines, want %d, one for each sentence of %s", r.Name(), r.Line(), most, o.References[0])
	}
	return lines, nil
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
