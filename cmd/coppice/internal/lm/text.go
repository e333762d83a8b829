// Package lm is the work behind the lm command: it feeds text or trees to
// language models, and reports their scores.
package lm

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/survey"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// unset stands for a factor that a word lacks, as in CoNLL-U.
const unset = "_"

// TextOptions say how to get a model's words from a file.
type TextOptions struct {
	Format    string // "" to detect it
	Encoding  string // "" for Unicode
	Factor    tree.Factor
	Lowercase bool
	Warn      func(error)
}

// Text is an open file of sentences or trees.
type Text struct {
	in      *textio.Reader
	reader  *treebank.Reader
	options TextOptions
	read    int // sentences
}

// OpenText opens the file at path; "" is standard input.
func OpenText(path string, o TextOptions) (*Text, error) {
	in, err := textio.Open(path, o.Encoding)
	if err != nil {
		return nil, err
	}
	reader, err := treebank.NewReader(in, in.Name(), o.Format)
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	reader.OnWarning(o.Warn)
	return &Text{in: in, reader: reader, options: o}, nil
}

// Close closes the file.
func (t *Text) Close() { _ = t.in.Close() } // opened for reading only

// Estimate returns a model of the text.
func (t *Text) Estimate(ctx context.Context, o ngram.Options) (*ngram.Model, error) {
	m, err := ngram.Estimate(ctx, t.Sentences(), o)
	return m, t.locate(ctx, err)
}

// badSentence is an error after which the rest of the file can still be read.
type badSentence struct{ error }

// Sentences yields the words of each sentence. It ends with an error if no word
// at all had the factor, for then the file is the wrong one.
func (t *Text) Sentences() iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		bar := progress.Start("reading sentences", 0)
		defer bar.Done()
		set, all := 0, 0
		var habits survey.Text
		for chunk, err := range casing.Chunks(t.reader, t.in.Live()) {
			if err != nil {
				yield(nil, err)
				return
			}
			t.read++
			words, err := t.words(chunk.Chunk)
			habits.Add(chunk.Line(), words)
			for i, word := range words {
				all++
				if word == "" {
					words[i] = unset
				} else if set++; t.options.Lowercase {
					words[i] = chunk.Alphabet.Lower(word)
				}
			}
			bar.Add(1)
			if !yield(words, err) {
				return
			}
		}
		t.warnOf(&habits)
		if set == 0 && all > 0 {
			yield(nil, fmt.Errorf("%s: found no word with the factor %s, want trees or factored text that have it", t.in.Name(), t.options.Factor))
		}
	}
}

// warnOf warns of text that is unlikely to be split into words as it should be.
func (t *Text) warnOf(habits *survey.Text) {
	if t.reader.Format() != "text" {
		return
	}
	if habits.Unspaced() {
		t.options.Warn(&textio.Error{Name: t.in.Name(), Err: survey.ErrUnspaced})
	}
	if warning := habits.Markup(t.in.Name()); warning != nil {
		t.options.Warn(warning)
	}
}

func (t *Text) words(chunk treebank.Chunk) ([]string, error) {
	if t.options.Factor == tree.Form {
		words, err := chunk.Words()
		if err != nil {
			return nil, badSentence{err}
		}
		return words, nil
	}
	s := chunk.Parse()
	switch {
	case s.Err != nil:
		return nil, badSentence{s.Err}
	case t.options.Factor == tree.Tag && t.reader.Format() == "penn":
		return casing.FromTree(s.Forest.Best()).Tags, nil // the preterminals
	}
	var words []string
	for _, leaf := range s.Forest.Best().Leaves() {
		words = append(words, leaf.Factor(t.options.Factor))
	}
	return words, nil
}
