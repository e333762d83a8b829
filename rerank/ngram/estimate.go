package ngram

import (
	"context"
	"fmt"
	"iter"
	"math"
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
	// Memory, if positive, is about how many bytes [EstimateTo] may take. It then
	// sorts through temporary files in TempDir, or in the system's directory if that
	// is "". It does not change the result.
	Memory  int
	TempDir string
	// QuantizeFrom, if positive, makes [EstimateTo] apply [Model.Quantize] to a model
	// of at least so many n-grams.
	QuantizeFrom int
}

func (o Options) quantizes(grams int) bool { return o.QuantizeFrom > 0 && grams >= o.QuantizeFrom }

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
	var t text
	if err := t.read(ctx, sentences, math.MaxInt, ""); err != nil {
		return nil, err
	}
	return t.estimate(ctx, o)
}

// estimate is Estimate for a text that is all in memory.
func (t *text) estimate(ctx context.Context, o Options) (*Model, error) {
	var classes *classMap
	if o.Classes > 0 {
		bigrams, err := t.count(ctx, 2, o.Threads)
		if err != nil {
			return nil, err
		}
		if classes, err = t.cluster(ctx, o.Classes, bigrams.eachBigram); err != nil {
			return nil, err
		}
	}
	m, err := t.count(ctx, o.Order, o.Threads)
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
