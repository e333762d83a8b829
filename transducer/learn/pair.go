package learn

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
)

// Pair is a sentence with its translation. A pair with an empty side is skipped.
type Pair struct {
	// Source is the source tree or parse forest as read, not yet binarised.
	Source *tree.Forest
	// Target is the target tree. If it is nil, Words holds the target sentence.
	Target *tree.Tree
	Words  []string
	// Alignments holds one or more opinions on how the words are linked.
	Alignments []Alignment

	// binarized is Source once it has been binarised. Only a pass's own copy has it.
	binarized *tree.Forest
}

// Alignment is one word alignment of a pair.
type Alignment struct {
	Links []align.Link
	// Weight is its share of the pair's count, relative to the pair's other
	// alignments. If all weights are 0 the shares are equal.
	Weight float64
}

// Corpus is a sequence of pairs that can be read any number of times. A pair
// must not change once it has been yielded.
type Corpus = iter.Seq2[*Pair, error]

// sourceWords returns the forms of the source sentence.
func (p *Pair) sourceWords() []string {
	words := make([]string, p.Source.Node(p.Source.Root()).To)
	for n := range p.Source.Root() {
		if node := p.Source.Node(n); node.Word {
			words[node.From] = node.Label
		}
	}
	return words
}

// checked returns the pairs that learners see. Neither side is empty and Words
// is set. There is at least one alignment; each has sorted, distinct links in
// range, and the weights are positive and add up to 1.
func checked(corpus Corpus) Corpus {
	return func(yield func(*Pair, error) bool) {
		number := 0
		for p, err := range corpus {
			number++
			if err == nil {
				if p == nil || p.Source == nil || p.Source.Empty() {
					continue
				}
				if p, err = p.normalized(); err != nil {
					err = fmt.Errorf("pair %d: %w", number, err)
				} else if len(p.Words) == 0 {
					continue
				}
			}
			if !yield(p, err) || err != nil {
				return
			}
		}
	}
}

func (p *Pair) normalized() (*Pair, error) {
	out := &Pair{Source: p.Source, Target: p.Target, Words: p.Words}
	if p.Target != nil {
		leaves := p.Target.Leaves()
		out.Words = make([]string, len(leaves))
		for i, leaf := range leaves {
			out.Words[i] = leaf.Label
		}
	}
	if len(out.Words) == 0 {
		return out, nil
	}
	if err := checkYield(p.Source); err != nil {
		return nil, err
	}
	var total float64
	for _, a := range p.Alignments {
		if !(a.Weight >= 0) || math.IsInf(a.Weight, 0) {
			return nil, fmt.Errorf("found an alignment of weight %v, want a finite number, 0 or more", a.Weight)
		}
		if err := align.CheckLinks(a.Links, int(p.Source.Node(p.Source.Root()).To), len(out.Words)); err != nil {
			return nil, err
		}
		total += a.Weight
	}
	for _, a := range p.Alignments {
		if total == 0 {
			out.addAlignment(a.Links, 1/float64(len(p.Alignments)))
		} else if a.Weight > 0 {
			out.addAlignment(a.Links, a.Weight/total)
		}
	}
	if len(out.Alignments) == 0 {
		out.addAlignment(nil, 1)
	}
	return out, nil
}

// addAlignment adds an alignment, or only its weight if the pair has it already.
func (p *Pair) addAlignment(links []align.Link, weight float64) {
	links = slices.Clone(links)
	slices.SortFunc(links, func(a, b align.Link) int { return cmp.Or(int(a.Source-b.Source), int(a.Target-b.Target)) })
	links = slices.Compact(links)
	for i := range p.Alignments {
		if slices.Equal(p.Alignments[i].Links, links) {
			p.Alignments[i].Weight += weight
			return
		}
	}
	p.Alignments = append(p.Alignments, Alignment{links, weight})
}

// checkYield checks that all trees of a forest are over the same word
// positions, without which links would mean nothing.
func checkYield(f *tree.Forest) error {
	root, g := f.Node(f.Root()), f.Graph()
	if root.Word {
		return errors.New("found a bare word as the source, want a tree")
	}
	tiled := root.From == 0
	for n := range f.Root() + 1 {
		node := f.Node(n)
		tiled = tiled && node.From >= 0 && node.To <= root.To
		for e, end := g.Edges(n); e < end; e++ {
			at := node.From
			for _, t := range g.Tails(e) {
				if child := f.Node(t); child.From != child.To {
					tiled, at = tiled && child.From == at, child.To
				}
			}
			tiled = tiled && at == node.To
		}
	}
	if !tiled {
		return errors.New("found a source forest whose trees differ in their words, want parses of one sentence")
	}
	return nil
}
