package train

import (
	"cmp"
	"context"

	"github.com/coppice-mt/coppice/internal/engine/split"
	"github.com/coppice-mt/coppice/transducer/align"
)

// alignerCorpus is a corpus as the aligner sees it. Pairs that are left out are
// empty, and one that is too long for the aligner is several.
type alignerCorpus struct {
	align.Corpus
	// segments holds the segments of each such long pair, by its number.
	segments map[int][]split.Segment
}

// align trains an aligner and calls emit with the alignments of each pair.
func (c *corpus) align(ctx context.Context, progress Progress, options align.Options, methodNames []string, emit func([][]align.Link) error) error {
	methods, err := parseMethods(methodNames)
	if err != nil {
		return err
	}
	bar := progress.start("aligning", options.Rounds+1)
	defer bar.Done()
	options.Progress = func() { bar.Add(1) }
	words, err := c.forAligner(ctx)
	if err != nil {
		return err
	}
	aligner, err := align.Train(ctx, &words.Corpus, options)
	if err != nil {
		return err
	}
	return aligner.Align(ctx, methods, words.joinSegments(emit))
}

func (c *corpus) forAligner(ctx context.Context) (*alignerCorpus, error) {
	out := &alignerCorpus{segments: map[int][]split.Segment{}}
	var source, target []align.Word
	n := 0
	for items, err := range together(c.len(), c.source.records, c.target.records) {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		source, target = source[:0], target[:0]
		sourceRecord, targetRecord := record(items[0]), record(items[1])
		if c.kept[n] {
			source, target = (&cursor{sourceRecord}).words(source), (&cursor{targetRecord}).words(target)
		}
		segments := []split.Segment{{Source: split.Span{To: len(source)}, Target: split.Span{To: len(target)}}}
		if max(len(source), len(target)) > align.MaxWords {
			segments = split.WithoutLinks((&cursor{sourceRecord}).forms(), (&cursor{targetRecord}).forms(), align.MaxWords)
			out.segments[n] = segments
		}
		for _, s := range segments {
			if err := out.Add(source[s.Source.From:s.Source.To], target[s.Target.From:s.Target.To]); err != nil {
				return nil, err
			}
		}
		n++
	}
	return out, nil
}

// joinSegments returns a function that takes the alignments of the aligner's pairs
// in order, and calls emit with those of the corpus's own.
func (c *alignerCorpus) joinSegments(emit func([][]align.Link) error) func([][]align.Link) error {
	n, next := 0, 0
	var joined [][]align.Link
	return func(alignments [][]align.Link) error {
		if segments := c.segments[n]; segments != nil {
			if next == 0 {
				joined = make([][]align.Link, len(alignments))
			}
			s := segments[next]
			for i, links := range alignments {
				for _, l := range links {
					joined[i] = append(joined[i], align.Link{Source: l.Source + int32(s.Source.From), Target: l.Target + int32(s.Target.From)})
				}
			}
			next++
			if next < len(segments) {
				return nil
			}
			alignments, next = joined, 0
		}
		n++
		return emit(alignments)
	}
}
