package ngram

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"
)

// Options are the settings of [Estimate].
type Options struct {
	// Order is the length of the longest n-grams, from 1 to [MaxOrder].
	Order int
	// Classes, if positive, asks for a model over that many word classes, which
	// are found in the same text. It is at most [MaxClasses].
	Classes int
	// Threads is the number of threads, or 0 for all cores. It does not change
	// the result.
	Threads int
}

// Validate returns an error if a setting is out of range.
func (o Options) Validate() error {
	if o.Order < 1 || o.Order > MaxOrder {
		return fmt.Errorf("found order %d, want 1 to %d", o.Order, MaxOrder)
	}
	if o.Classes < 0 || o.Classes > MaxClasses {
		return fmt.Errorf("found %d classes, want 0 to %d", o.Classes, MaxClasses)
	}
	return nil
}

// Estimate returns the interpolated modified Kneser-Ney model of the sentences.
// It reads them once and keeps none, so the iterator may reuse its slice. Every
// word is an ordinary word, even one spelled like a marker.
//
// An order whose counts are too few to give discounts uses 0.5, 1 and 1.5, so a
// single sentence, even an empty one, is enough.
func Estimate(ctx context.Context, sentences iter.Seq2[[]string, error], o Options) (*Model, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	text, err := readText(ctx, sentences)
	if err != nil {
		return nil, err
	}
	var classes *classMap
	if o.Classes > 0 {
		if classes, err = text.cluster(ctx, o.Classes, o.Threads); err != nil {
			return nil, err
		}
	}
	m, err := text.count(ctx, o.Order, o.Threads)
	if err != nil {
		return nil, err
	}
	m.classes = classes
	m.buildIndex()
	m.linkSuffixes(o.Threads)
	m.markLeftExtensions()
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	m.smooth(o.Threads)
	return m, nil
}

// text is a corpus as numbers.
type text struct {
	tokens []Word   // the sentences, each between its two markers
	words  []string // the ordinary words, in order of first occurrence
}

func (t *text) numWords() int { return len(t.words) + int(firstOrdinary) }

func readText(ctx context.Context, sentences iter.Seq2[[]string, error]) (*text, error) {
	t := &text{}
	ids := map[string]Word{}
	for sentence, err := range sentences {
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if len(t.tokens) > maxGrams-len(sentence)-2 {
			return nil, fmt.Errorf("found too much text for a language model, want at most %d words", maxGrams)
		}
		t.tokens = append(t.tokens, BeginSentence)
		for _, word := range sentence {
			w, ok := ids[word]
			if !ok {
				w, word = Word(t.numWords()), strings.Clone(word) // not to pin the whole line
				ids[word] = w
				t.words = append(t.words, word)
			}
			t.tokens = append(t.tokens, w)
		}
		t.tokens = append(t.tokens, EndSentence)
	}
	if len(t.tokens) == 0 {
		return nil, errors.New("found no sentences, want at least one to estimate a language model from")
	}
	return t, nil
}
