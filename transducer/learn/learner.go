package learn

import (
	"context"
	"maps"
	"slices"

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
	// SharesRounds is set if such a learner still shares each of its rounds among
	// the machines of a cluster.
	SharesRounds bool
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
	// run adds rule instances to the job's sinks, or arranges that the pass will.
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
