package align

import (
	"context"
	"iter"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/spread"
)

// expectations holds the result of an expectation step.
type expectations struct {
	links    linkCounts
	Types    [2][]typeCounts
	Diagonal [3]count // the fields of diagonalStats
	Jumps    [2]jumpCounts
}

// typeCounts says how often a type was seen, and how often it was linked.
type typeCounts struct {
	Tokens int64
	Links  count
}

func newExpectations(text *pairs) *expectations {
	e := new(expectations)
	for direction := range e.Types {
		e.Types[direction] = make([]typeCounts, len(text[direction].Types))
	}
	return e
}

// clear sets all counts to 0, and keeps the room.
func (e *expectations) clear() {
	e.links.clear()
	clear(e.Types[forward])
	clear(e.Types[reverse])
	*e = expectations{links: e.links, Types: e.Types}
}

// A batch is a few sentence pairs, by number. Its bounds depend on the corpus
// alone, and its sums become whole numbers before they meet those of another.
type batch []int32

const batchCells = 1 << 16

// batches cuts a list of pairs into batches, and yields those of one share.
func (text *pairs) batches(numbers []int32, share spread.Share) iter.Seq2[batch, error] {
	return func(yield func(batch, error) bool) {
		from, cells, made := 0, 0, 0
		for i, n := range numbers {
			if cells += 1 + text.cells(int(n)); cells < batchCells && i < len(numbers)-1 {
				continue
			}
			if share.Has(made) && !yield(numbers[from:i+1], nil) {
				return
			}
			from, cells, made = i+1, 0, made+1
		}
	}
}

// batchCounts holds the expected counts of a batch.
type batchCounts struct {
	pairs    batch
	links    []linkCount
	diagonal diagonalStats
	jumps    [2]jumpCounter
}

// expect adds the expected counts of a share of some pairs.
func (e *expectations) expect(ctx context.Context, p *parameters, text *pairs, numbers []int32, share spread.Share) error {
	spare := sync.Pool{New: func() any { return new(batchCounts) }}
	newWorker := func() func(batch) *batchCounts {
		var g grid
		return func(b batch) *batchCounts {
			found := spare.Get().(*batchCounts)
			found.pairs, found.links, found.diagonal = b, found.links[:0], diagonalStats{}
			for _, n := range b {
				if g.infer(p, text, int(n), found) {
					found.agree(&g, p.Precision.Negligible)
				}
			}
			return found
		}
	}
	return parallel.Map(ctx, share.Threads, text.batches(numbers, share), newWorker, func(found *batchCounts) error {
		e.addBatch(found, p, text)
		spare.Put(found)
		return nil
	})
}

// dissent is the part of a count that needs only one direction. Each direction
// gives a word one link, so pure agreement would never learn that two words
// translate one.
const dissent = 0.2

// agree counts each link as far as both directions believe in it (Liang, Taskar
// and Klein 2006).
func (c *batchCounts) agree(g *grid, negligible float32) {
	sources, targets := g.sides[reverse].tokens, g.sides[forward].tokens
	g.eachLikely(negligible, func(i, j int, p, q float32) {
		agreed := (1-dissent)*p*q + dissent*(p+q)/2
		c.links = append(c.links, linkCount{pairOf(sources[i], targets[j]), countOf(float64(agreed))})
	})
}

func (e *expectations) addBatch(found *batchCounts, p *parameters, text *pairs) {
	for _, link := range found.links {
		e.links.add(link)
		e.Types[reverse][link.Types>>32].Links += link.Count
		e.Types[forward][uint32(link.Types)].Links += link.Count
	}
	for direction := range text {
		for _, n := range found.pairs {
			for _, token := range text[direction].at(int(n)) {
				e.Types[direction][token].Tokens++
			}
		}
		found.jumps[direction].moveTo(&e.Jumps[direction], &p.Jumps[direction])
	}
	for i, value := range [...]float64{found.diagonal.found, found.diagonal.expected, found.diagonal.variance} {
		e.Diagonal[i] += countOf(value)
	}
}

// addTotals adds all but the links of other expectations.
func (e *expectations) addTotals(other *expectations) {
	for direction := range e.Types {
		for t, c := range other.Types[direction] {
			e.Types[direction][t].Tokens += c.Tokens
			e.Types[direction][t].Links += c.Links
		}
		for context := range jumpContexts {
			for d, c := range &other.Jumps[direction][context] {
				e.Jumps[direction][context][d] += c
			}
		}
	}
	for i, c := range other.Diagonal {
		e.Diagonal[i] += c
	}
}

func (e *expectations) diagonalStats() diagonalStats {
	return diagonalStats{e.Diagonal[0].value(), e.Diagonal[1].value(), e.Diagonal[2].value()}
}
