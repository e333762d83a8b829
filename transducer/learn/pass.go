package learn

import (
	"context"
	"errors"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// pass is one reading of a corpus. All learners share it, because reading and
// binarising a pair costs more than most of them spend on it.
type pass struct {
	corpus  Corpus // see checked for what its pairs guarantee
	options *Options
	counts  *count.Table
	// table is where ordinary rules and word links go: "" is the ordinary table.
	table string

	visitors []visitor
	endings  []func()

	mu    sync.Mutex
	sinks []*count.Sink
}

// pairWorker counts what a learner finds in a pair. The index counts the pairs of
// the pass from 0.
type pairWorker = func(p *Pair, index int, out *count.Sink)

// visitor is a learner that wants to see each pair.
type visitor struct {
	name      string
	newWorker func() pairWorker
}

// job is one learner's part in a pass.
type job struct {
	*pass
	name string
	// peers names all the learners that run over the corpus.
	peers []string
}

// eachPair asks for a worker to be called on each pair, once all learners have
// made their requests. Each thread calls newWorker once and keeps one sink, so a
// worker may hold scratch space and symbols.
func (j *job) eachPair(newWorker func() pairWorker) {
	j.visitors = append(j.visitors, visitor{j.name, newWorker})
}

// afterPairs asks for a call when all pairs have been seen.
func (j *job) afterPairs(ending func()) { j.endings = append(j.endings, ending) }

// sink returns a new sink for the learner, which is flushed when the pass ends.
func (j *job) sink() *count.Sink {
	out := j.newSink()
	out.CountFor(out.Learner(j.name))
	return out
}

// binarized returns the source of a pair as the decoder will see it.
func (s *pass) binarized(p *Pair) *tree.Forest {
	if p.binarized == nil {
		p.binarized = tree.Binarize(p.Source, s.options.Binarize)
	}
	return p.binarized
}

func (s *pass) newSink() *count.Sink {
	s.mu.Lock()
	defer s.mu.Unlock()
	out := s.counts.NewSink(s.table)
	s.sinks = append(s.sinks, out)
	return out
}

// numberedPair is a pair with its index in the pass.
type numberedPair struct {
	pair  *Pair
	index int
}

// run shares the pairs among the threads, and then empties the sinks into the table.
func (s *pass) run(ctx context.Context) error {
	pairs := func(yield func(numberedPair, error) bool) {
		index := 0
		for p, err := range s.corpus {
			if !yield(numberedPair{p, index}, err) {
				return
			}
			index++
		}
	}
	if err := parallel.Each(ctx, s.options.Threads, pairs, s.newThread); err != nil {
		return err
	}
	for _, ending := range s.endings {
		ending()
	}
	errs := make([]error, len(s.sinks))
	parallel.For(s.options.Threads, len(s.sinks), func(_, i int) { errs[i] = s.sinks[i].Flush() })
	return errors.Join(errs...)
}

// newThread returns what one thread does with a pair.
func (s *pass) newThread() func(numberedPair) error {
	out := s.newSink()
	workers, learners := make([]pairWorker, len(s.visitors)), make([]count.Symbol, len(s.visitors))
	for i, v := range s.visitors {
		workers[i], learners[i] = v.newWorker(), out.Learner(v.name)
	}
	return func(p numberedPair) error {
		addLinks(s.table, p.pair, out)
		for i, work := range workers {
			out.CountFor(learners[i])
			work(p.pair, p.index, out)
		}
		return out.Err()
	}
}

func addLinks(table string, p *Pair, out *count.Sink) {
	if len(p.Alignments) == 1 && len(p.Alignments[0].Links) == 0 {
		return // not aligned, which says nothing about its words
	}
	words := p.sourceWords()
	for _, a := range p.Alignments {
		out.AddLinks(table, words, p.Words, a.Links, a.Weight)
	}
}
