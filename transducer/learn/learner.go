package learn

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// DefaultLearner names the learner that training uses unless told otherwise.
const DefaultLearner = "ghkm"

// Traits is what a learner declares about itself, so that the code around it
// need not know it by name.
type Traits struct {
	// NeedsTrees is set if the target side must be parsed, and NeedsDependencies
	// if both sides must be dependency trees.
	NeedsTrees, NeedsDependencies bool
	// NeedsWholeCorpus is set if what it finds in one pair depends on the others.
	NeedsWholeCorpus bool
	// WritesTrees is set if its rules keep the structure of a parsed target.
	WritesTrees bool
	// WritesElementaryTrees is set if its rules are for the back-off step insert.
	WritesElementaryTrees bool
	// MatchesSpans is set if its rules apply to a forest of [tree.Spans], and not
	// to the input's own tree.
	MatchesSpans bool
	// SuitsWordModels is set if its rules are small ones that gain from a context
	// model and a class model, which training then adds by default.
	SuitsWordModels bool
}

// learner is a way to find rules. Each registers itself from its own file.
type learner struct {
	Traits
	// prefer, if not nil, changes the default options to those that serve it best
	// when it learns alone.
	prefer func(*Options)
	// asked, if not nil, reports whether the options ask for this auxiliary learner.
	asked func(*Options) bool
	// repeatable is set if it fills only the ordinary table, pair by pair, so that
	// it can run again on another view of the words.
	repeatable bool
	// auxiliary is set if it fills a table for a back-off step, which is no
	// translator by itself. [Names] leaves it out.
	auxiliary bool
	// run adds rule instances to the job's sinks.
	run func(ctx context.Context, j *job) error
	// finish, if not nil, may change or drop each scored rule that the learner found.
	finish count.Finisher
	// weights gives starting weights to the features of its own. The default is 0.
	weights map[string]float64
}

var learners = map[string]learner{}

func register(name string, l learner) { learners[name] = l }

// Names lists the learners of ordinary rules.
func Names() []string {
	return namesOf(func(l learner) bool { return !l.auxiliary })
}

// namesOf lists, in alphabetical order, the learners that pass a test.
func namesOf(passes func(learner) bool) []string {
	names := slices.Sorted(maps.Keys(learners))
	return slices.DeleteFunc(names, func(name string) bool { return !passes(learners[name]) })
}

// TraitsOf returns the traits of the named learner. An unknown name has none.
func TraitsOf(name string) Traits { return learners[name].Traits }

// DefaultsFor returns the options that serve the named learners best. Several
// learners share one binarisation, so together they get [Defaults].
func DefaultsFor(names ...string) Options {
	o := Defaults()
	if len(names) == 1 && learners[names[0]].prefer != nil {
		learners[names[0]].prefer(&o)
	}
	return o
}

// Auxiliaries lists the learners of further tables that the options ask for.
func (o *Options) Auxiliaries() []string {
	return namesOf(func(l learner) bool { return l.asked != nil && l.asked(o) })
}

// NeedsTrees reports whether the named learner needs target trees.
func NeedsTrees(name string) bool { return learners[name].NeedsTrees }

// NeedsWholeCorpus reports whether the named learner must see all pairs in one
// call of [Table.Learn]. The counts of the others can be merged from shards.
func NeedsWholeCorpus(name string) bool { return learners[name].NeedsWholeCorpus }

// job is one run of a learner over a corpus.
type job struct {
	name    string
	corpus  Corpus // see checked for what its pairs guarantee
	options *Options
	// peers names all the learners that run over the corpus.
	peers []string
	// table is where its ordinary rules go: "" is the ordinary table.
	table  string
	counts *count.Table
	// linksCounted is shared by the jobs of a corpus. The first pass of any
	// counts the word links as well, which saves a pass.
	linksCounted *bool

	mu    sync.Mutex
	sinks []*count.Sink
}

// binarized returns the source of a pair as the decoder will see it.
func (j *job) binarized(p *Pair) *tree.Forest { return tree.Binarize(p.Source, j.options.Binarize) }

// sink returns a new sink, for one thread. It is flushed when the learner returns.
func (j *job) sink() *count.Sink {
	j.mu.Lock()
	defer j.mu.Unlock()
	out := j.counts.NewSink(j.name)
	out.Divert(j.table)
	j.sinks = append(j.sinks, out)
	return out
}

// eachPair shares the pairs among the threads. Each thread calls newWorker once
// and keeps one sink, so a worker may hold scratch space and symbols. The index
// counts the pairs of j.corpus from 0.
func (j *job) eachPair(ctx context.Context, newWorker func() func(p *Pair, index int, out *count.Sink)) error {
	type task struct {
		pair  *Pair
		index int
	}
	tasks := func(yield func(task, error) bool) {
		index := 0
		for p, err := range j.corpus {
			if !yield(task{p, index}, err) {
				return
			}
			index++
		}
	}
	countLinks := !*j.linksCounted
	*j.linksCounted = true
	return parallel.Each(ctx, j.options.Threads, tasks, func() func(task) error {
		work, out := newWorker(), j.sink()
		return func(t task) error {
			if countLinks {
				addLinks("", t.pair, out)
			}
			work(t.pair, t.index, out)
			return out.Err()
		}
	})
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

// flush empties the sinks into the table.
func (j *job) flush() error {
	errs := make([]error, len(j.sinks))
	parallel.For(j.options.Threads, len(j.sinks), func(_, i int) { errs[i] = j.sinks[i].Flush() })
	j.sinks = nil
	return errors.Join(errs...)
}
