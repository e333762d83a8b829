package align

import (
	"context"
	"fmt"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/parallel"
)

// Model names what the aligner assumes about word order.
type Model string

// The models.
const (
	IBM1     Model = "ibm1"     // word order says nothing
	Diagonal Model = "diagonal" // links lie near the diagonal, as in fast_align
	HMM      Model = "hmm"      // each link depends on the one before
)

// Options says how to train. The zero value gives the defaults.
type Options struct {
	// Model is [HMM] by default.
	Model Model
	// Rounds is the number of passes over the corpus, or 0 for [DefaultRounds].
	// An HMM spends the first two fifths of them as a diagonal model.
	Rounds int
	// Threads is all cores by default. It never changes the result.
	Threads int
	// Progress, if set, is told each time that a round ends.
	Progress func()
}

// DefaultRounds is the number of rounds unless [Options] gives one.
const DefaultRounds = 5

// Aligner is a model of both directions, trained on one corpus.
type Aligner struct {
	corpus  *Corpus
	threads int
	model   Model
	levels  [numLevels]lexicalLevel
	tension float64
	jumps   [2]jumpTable
}

// Train fits a model to c, which must not change afterwards.
func Train(ctx context.Context, c *Corpus, options Options) (*Aligner, error) {
	rounds, model := options.Rounds, options.Model
	if rounds <= 0 {
		rounds = DefaultRounds
	}
	if model == "" {
		model = HMM
	}
	if model != IBM1 && model != Diagonal && model != HMM {
		return nil, fmt.Errorf("found alignment model %q, want %s, %s or %s", model, IBM1, Diagonal, HMM)
	}
	a := newAligner(c, options.Threads, maxPairs)
	for round := range rounds {
		a.model = model
		if model == HMM && round < rounds*2/5 {
			a.model = Diagonal
		}
		if err := a.round(ctx); err != nil {
			return nil, err
		}
		if options.Progress != nil {
			options.Progress()
		}
	}
	return a, nil
}

// firstTension is mild, so that it harms no language pair before it is learned.
const firstTension = 2

func newAligner(c *Corpus, threads, pairLimit int) *Aligner {
	a := &Aligner{corpus: c, threads: threads, tension: firstTension}
	parallel.For(threads, numLevels, func(_, level int) { a.levels[level] = newLexicalLevel(c, level, pairLimit) })
	for direction := range a.jumps {
		a.jumps[direction].estimate(new(jumpTable))
	}
	return a
}

// A batch is a run of sentence pairs. Its bounds depend on the corpus alone, and
// batches are summed in order, so the number of threads cannot change a sum.
type batch struct{ from, to int }

const batchCells = 1 << 14

func (a *Aligner) batches(yield func(batch, error) bool) {
	from, cells := 0, 0
	for n := range a.corpus.Len() {
		cells += 1 + len(a.corpus.source.sentence(n))*len(a.corpus.target.sentence(n))
		if cells >= batchCells || n == a.corpus.Len()-1 {
			if !yield(batch{from, n + 1}, nil) {
				return
			}
			from, cells = n+1, 0
		}
	}
}

// expectations holds the expected counts of a batch.
type expectations struct {
	links    []expectedLink
	diagonal diagonalStats
	jumps    [2]jumpTable
}

type expectedLink struct {
	slots [numLevels]int32
	count float32
}

// negligible is the expected count below which a link is not recorded.
const negligible = 1e-3

var spareExpectations = sync.Pool{New: func() any { return new(expectations) }}

// round is one round of expectation maximisation.
func (a *Aligner) round(ctx context.Context) error {
	var total expectations
	newWorker := func() func(batch) *expectations {
		var g grid
		return func(b batch) *expectations {
			e := spareExpectations.Get().(*expectations)
			*e = expectations{links: e.links[:0]}
			for n := b.from; n < b.to; n++ {
				a.infer(&g, n, e)
				e.agree(&g)
			}
			return e
		}
	}
	err := parallel.Map(ctx, a.threads, a.batches, newWorker, func(e *expectations) error {
		a.gather(&total, e)
		spareExpectations.Put(e)
		return nil
	})
	if err != nil {
		return err
	}
	parallel.For(a.threads, numLevels, func(_, level int) { a.levels[level].update(level) })
	a.tension = total.diagonal.improve(a.tension)
	for direction := range a.jumps {
		a.jumps[direction].estimate(&total.jumps[direction])
	}
	return nil
}

// infer computes the posteriors of sentence pair n in both directions.
func (a *Aligner) infer(g *grid, n int, e *expectations) {
	g.load(a, n)
	for direction := range g.directions {
		switch t := &g.directions[direction]; a.model {
		case IBM1:
			t.diagonal(0, &e.diagonal)
		case Diagonal:
			t.diagonal(a.tension, &e.diagonal)
		case HMM:
			t.hmm(&a.jumps[direction], &e.jumps[direction])
		}
	}
}

// dissent is the part of a count that needs only one direction. Each direction
// gives a word one link, so pure agreement would never learn that two words
// translate one.
const dissent = 0.2

// agree counts each link as far as both directions believe in it (Liang, Taskar
// and Klein 2006).
func (e *expectations) agree(g *grid) {
	n, m := len(g.source), len(g.target)
	for i := range n {
		for j, p := range g.directions[reverse].posterior[i*m:][:m] {
			q := g.directions[forward].posterior[j*n+i]
			if count := (1-dissent)*p*q + dissent*(p+q)/2; count > negligible {
				link := expectedLink{count: float32(count)}
				for level := range link.slots {
					link.slots[level] = g.slots[level][i*m+j]
				}
				e.links = append(e.links, link)
			}
		}
	}
}

func (a *Aligner) gather(total, e *expectations) {
	for i := range e.links {
		for level, at := range &e.links[i].slots {
			if at >= 0 {
				a.levels[level].next[at] += e.links[i].count
			}
		}
	}
	total.diagonal.add(e.diagonal)
	for direction := range total.jumps {
		total.jumps[direction].add(&e.jumps[direction])
	}
}
