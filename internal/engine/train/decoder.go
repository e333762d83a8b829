package train

import (
	"cmp"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/split"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// pairDecoder turns the records of a pair into what learners take. Each pass over
// the corpus has its own.
type pairDecoder struct {
	source, target sideDecoder
	hasClasses     bool
	// splitLength is the length above which a pair is split, or 0.
	splitLength int
	// linearTrees holds a tree of plain text for each length that has been met.
	linearTrees map[int]*tree.Forest
}

type sideDecoder struct {
	change caseChange
	// isPlain says that the records have words alone.
	isPlain bool
}

// decodedSide is a sentence. Plain text has no forest.
type decodedSide struct {
	words  []string
	forest *tree.Forest
}

func (d sideDecoder) decode(item record) (s decodedSide, err error) {
	c := &cursor{item}
	s.words = d.change.words(c)
	if !d.isPlain {
		s.forest, err = d.change.forestAfter(s.words, c)
	}
	return s, err
}

// decode returns a pair or, if that is long, its segments.
func (d *pairDecoder) decode(sourceItem, targetItem, linksItem record) ([]*learn.Pair, error) {
	source, err := d.source.decode(sourceItem)
	if err != nil {
		return nil, err
	}
	target, err := d.target.decode(targetItem)
	if err != nil {
		return nil, err
	}
	var alignments []learn.Alignment
	for c := (cursor{linksItem}); c.rest != ""; {
		links := c.links()
		if d.hasClasses {
			links = linkClasses(links, (&cursor{sourceItem}).words(nil), (&cursor{targetItem}).words(nil))
		}
		alignments = append(alignments, learn.Alignment{Links: links})
	}
	if d.splitLength > 0 && max(len(source.words), len(target.words)) > d.splitLength {
		return d.segments(source, target, alignments)
	}
	p, err := d.pair(source, target, alignments)
	return []*learn.Pair{p}, err
}

func (d *pairDecoder) pair(source, target decodedSide, alignments []learn.Alignment) (p *learn.Pair, err error) {
	p = &learn.Pair{Source: source.forest, Alignments: alignments}
	if target.forest == nil {
		p.Words = target.words
	} else {
		p.Target = target.forest.Best()
	}
	if source.forest == nil {
		p.Source, err = d.linearTree(source.words)
	}
	return p, err
}

// linearTree returns the tree as which plain text is read. Its shape depends on
// the length alone, so the reader is asked once for each length.
func (d *pairDecoder) linearTree(words []string) (*tree.Forest, error) {
	shape := d.linearTrees[len(words)]
	if shape == nil {
		reader, err := treebank.NewReader(strings.NewReader(strings.Repeat("_ ", len(words))), "plain text", "text")
		if err != nil {
			return nil, err
		}
		for s, err := range reader.Sentences() {
			if err = cmp.Or(err, s.Err); err != nil {
				return nil, err
			}
			shape = s.Forest
		}
		d.linearTrees[len(words)] = shape
	}
	return shape.MapWords(func(word *tree.Symbol, position int) { word.Label = words[position] }), nil
}

// segments splits a long pair by the links of all its alignments.
func (d *pairDecoder) segments(source, target decodedSide, alignments []learn.Alignment) (pairs []*learn.Pair, err error) {
	var links []align.Link
	for _, a := range alignments {
		links = append(links, a.Links...)
	}
	wholeSource, wholeTarget := newLongSide(source), newLongSide(target)
	for _, segment := range split.Pair(wholeSource.Side, wholeTarget.Side, links, d.splitLength) {
		if max(segment.Source.Len(), segment.Target.Len()) > align.MaxWords {
			continue // one word against so many says nothing
		}
		if source, err = wholeSource.part(segment.Source); err != nil {
			return nil, err
		}
		if target, err = wholeTarget.part(segment.Target); err != nil {
			return nil, err
		}
		within := make([]learn.Alignment, len(alignments))
		for i, a := range alignments {
			within[i].Links = segment.Links(a.Links)
		}
		p, err := d.pair(source, target, within)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, p)
	}
	return pairs, nil
}

// longSide is a side that is being split. Of a forest it keeps the best tree.
type longSide struct {
	split.Side
	tree *split.Tree // nil for plain text
}

func newLongSide(s decodedSide) longSide {
	if s.forest == nil {
		return longSide{Side: split.Side{Words: s.words}}
	}
	t := split.NewTree(s.forest.Best())
	return longSide{t.Side(), t}
}

func (s longSide) part(span split.Span) (decodedSide, error) {
	part := decodedSide{words: s.Words[span.From:span.To]}
	if s.tree == nil {
		return part, nil
	}
	t, err := s.tree.Of(span)
	if err == nil {
		part.forest = t.Forest()
	}
	return part, err
}
