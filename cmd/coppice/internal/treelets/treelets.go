// Package treelets writes what the em and gibbs learners find in a treebank.
package treelets

import (
	"cmp"
	"context"
	"io"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// OneSided is the report that needs no target side.
const OneSided = "tsg"

// Write writes the named report of [learn.Report] to the file at path. The
// corpus is read, filtered and aligned as for training.
func Write(ctx context.Context, o train.Options, report, path string) error {
	o.Learn.Threads = o.Threads
	return textio.WriteFile(path, func(w io.Writer) error {
		write := func(corpus learn.Corpus) error {
			return cmp.Or(learn.Report(ctx, w, corpus, o.Learn, report), context.Cause(ctx))
		}
		if report == OneSided {
			return withSources(&o, write)
		}
		return train.WithPairs(ctx, o, write)
	})
}

// withSources gives the source trees to use, which may read them once.
func withSources(o *train.Options, use func(learn.Corpus) error) error {
	in, err := textio.Open(o.Source.Path, o.Encoding)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // it was only read
	reader, err := treebank.NewReader(in, in.Name(), o.Source.Format)
	if err != nil {
		return err
	}
	reader.OnWarning(func(warning error) { o.Warn(warning.Error()) })
	return use(func(yield func(*learn.Pair, error) bool) {
		for chunk, err := range casing.Chunks(reader, false) {
			var s treebank.Sentence
			if err == nil {
				s = chunk.Parse()
			}
			if err = cmp.Or(err, s.Err); err != nil {
				yield(nil, err)
				return
			}
			if o.Lowercase {
				s = chunk.Alphabet.LowerSentence(s)
			}
			if !yield(&learn.Pair{Source: s.Forest}, nil) {
				return
			}
		}
	})
}
