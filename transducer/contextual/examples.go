package contextual

import (
	"context"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// example is a training pair.
type example struct {
	sentence
	sources []int32
	// brought holds the target words that each source word brings forth.
	brought []offspring
	// places holds the mean position of each word's links, or -1.
	places []float32
}

// offspring is a target word, by its number, with a source word, by its position.
type offspring struct {
	position, target int32
	linked           bool
}

// examples is a corpus in memory.
type examples struct {
	list             []example
	sources, targets intern.Strings
	words            int // on the source side
}

func readExamples(ctx context.Context, corpus learn.Corpus) (*examples, error) {
	x := new(examples)
	x.targets.ID("")
	for p, err := range corpus {
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if !p.Source.Empty() && len(p.Alignments) > 0 && len(p.Alignments[0].Links) > 0 {
			x.add(p)
		}
	}
	return x, nil
}

// add takes a pair under its first alignment.
func (x *examples) add(p *learn.Pair) {
	s, forms := analyse(p.Source)
	target, links := p.Words, p.Alignments[0].Links
	if p.Target != nil {
		target = nil
		for _, leaf := range p.Target.Leaves() {
			target = append(target, leaf.Label)
		}
	}
	if align.CheckLinks(links, len(s), len(target)) != nil {
		return // the learners of rules report it
	}
	e := example{sentence: s, sources: make([]int32, len(s)), places: placesOf(links, len(s))}
	for i, form := range forms {
		e.sources[i] = x.sources.ID(form)
	}
	e.brought = x.offspringOf(links, target, e.places)
	x.list, x.words = append(x.list, e), x.words+len(s)
}

func placesOf(links []align.Link, words int) []float32 {
	places, counts := make([]float32, words), make([]float32, words)
	for _, l := range links {
		places[l.Source] += float32(l.Target)
		counts[l.Source]++
	}
	for i, n := range counts {
		if n == 0 {
			places[i] = -1
		} else {
			places[i] /= n
		}
	}
	return places
}

// offspringOf gives a target word with no link to the source words of both its
// linked neighbours, since it may be a postposition as well as a preposition.
func (x *examples) offspringOf(links []align.Link, target []string, places []float32) (brought []offspring) {
	sourceOf := slices.Repeat([]int32{-1}, len(target))
	for _, l := range links {
		sourceOf[l.Target] = l.Source
		brought = append(brought, offspring{l.Source, x.targets.ID(target[l.Target]), true})
	}
	for j, form := range target {
		for _, step := range [...]int{-1, 1} {
			k := j
			for k >= 0 && k < len(target) && sourceOf[k] < 0 {
				k += step
			}
			if k != j && k >= 0 && k < len(target) {
				brought = append(brought, offspring{sourceOf[k], x.targets.ID(form), false})
			}
		}
	}
	for i, place := range places {
		if place < 0 {
			brought = append(brought, offspring{int32(i), noWord, true})
		}
	}
	slices.SortStableFunc(brought, func(a, b offspring) int {
		if a.position != b.position {
			return int(a.position - b.position)
		}
		return int(a.target - b.target)
	})
	return slices.CompactFunc(brought, func(a, b offspring) bool { return a.position == b.position && a.target == b.target })
}
