package search

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// The values that options take when they are left at zero.
const (
	DefaultMethod   = "cube"
	DefaultPool     = 1000
	DefaultMBRPool  = 100 // in place of DefaultPool under minimum Bayes risk
	DefaultListPool = 100 // and for a [rerank.ListFeature]
	DefaultDensity  = 30
	DefaultBeam     = 200
)

// UsualMBR is the value of [Options.MBR] to start from.
const UsualMBR = 5

// Options says how to search. The zero value asks for the best translation by
// the default method.
type Options struct {
	// Method is one of [Methods].
	Method string
	// K is the number of translations wanted.
	K int
	// Repeats says what to do with derivations of one string. Only the method
	// "kbest" can sum them.
	Repeats rerank.Repeats
	// Pool is the length of a list that is reranked: by the method "kbest", or by
	// any method for features that it cannot use inside the forest.
	Pool int
	// Beam is the most hypotheses that "cube" takes at a node, or that "beam"
	// keeps on a stack.
	Beam int
	// Budget is the most work that "exact" and "greedy" may do, each in its own unit.
	Budget int
	// Seed starts the random choices of "greedy".
	Seed uint64
	// MBR, if positive, chooses by minimum Bayes risk among the Pool best. The
	// probability of a derivation is taken to go with exp(MBR × score / w), where
	// w is the summed weight of the language models.
	// Results are then distinct, in the order of their expected BLEU, and not exact.
	MBR float64
	// Hypergraph asks "cube" for [Result.Hypergraph]. Features that have no weight
	// then take part in the search too, so that its edges have their values.
	Hypergraph bool
	// Stop, once it is closed, ends the search soon with [context.Canceled].
	Stop <-chan struct{}
	// Density is the number of edges that [Explore] keeps of that hypergraph, for each
	// step of the best derivation. The default grows with a beam beyond the default.
	Density int

	firstPass *transducer.Scorer
}

// WithFirstPass returns the options with the weights by which "kbest" chooses its
// pool, given as the chart's scorer under those weights. The pool then holds
// distinct strings, unless they are to be summed. Weights that were tuned beside a
// language model choose badly without it.
func (o Options) WithFirstPass(scorer *transducer.Scorer) Options {
	o.firstPass = scorer
	return o
}

// Result is what a search found.
type Result struct {
	// Translations run from the best down. There are fewer than K only if the
	// forest has no more, or if "kbest" has no more in its pool.
	Translations []*transducer.Translation
	// Exact is the number of leading translations that are proved to hold their
	// ranks among all that the forest has.
	Exact int
	// Bound is a score that no other translation than those exceeds. It is +Inf
	// if the search knows none.
	Bound float64
	// Hypergraph is nil unless the options asked for it and the forest is not empty.
	Hypergraph *Hypergraph
}

// Gap returns by how much the true translation of a rank might outscore the one
// found, and whether that is known.
func (r Result) Gap(rank int) (gap float64, known bool) {
	if rank < r.Exact {
		return 0, true
	}
	return max(r.Bound-r.Translations[rank].Score, 0), !math.IsInf(r.Bound, 1)
}

// A method returns the K best translations that it can find, best first, scored
// with the problem's inner features. The forest is never empty.
type method func(p *problem) Result

// methods holds every method by name. Each has a file that registers it.
var methods = map[string]method{}

// Methods returns the names of the search methods, in alphabetical order.
func Methods() []string { return slices.Sorted(maps.Keys(methods)) }

// Validate reports the first option that makes no sense.
func (o Options) Validate() error {
	o = o.withDefaults()
	switch {
	case methods[o.Method] == nil:
		return fmt.Errorf("found search %q, want one of %s", o.Method, strings.Join(Methods(), ", "))
	case o.Repeats == rerank.Sum && o.Method != "kbest":
		return fmt.Errorf("search %s cannot sum the derivations of a string: use search kbest", o.Method)
	case o.Hypergraph && o.Method != "cube":
		return fmt.Errorf("search %s builds no hypergraph: use search cube", o.Method)
	case !(o.MBR >= 0 && o.MBR <= maxMBR):
		return fmt.Errorf("found %v as the scale of minimum Bayes risk, want 0 to %v", o.MBR, maxMBR)
	case min(o.K, o.Pool, o.Beam, o.Budget) < 0:
		return fmt.Errorf("found k %d, pool %d, beam %d and budget %d, want none below 0", o.K, o.Pool, o.Beam, o.Budget)
	}
	return nil
}

func (o Options) withDefaults() Options {
	o.Method = cmp.Or(o.Method, DefaultMethod)
	o.K = cmp.Or(o.K, 1)
	if o.MBR > 0 {
		o.Pool = cmp.Or(o.Pool, DefaultMBRPool)
	}
	o.Pool = cmp.Or(o.Pool, DefaultPool)
	o.Beam = cmp.Or(o.Beam, DefaultBeam)
	return o
}

// Run searches a chart for the best translations under its rules and the
// features, whose names the chart's scorer must know. Features that the chart has
// already are skipped. It fails only for options that are not valid, or if it is stopped.
// Any number of searches may run at once.
func Run(c *transducer.Chart, features []rerank.Feature, o Options) (_ Result, err error) {
	defer catchStop(&err)
	if err := o.Validate(); err != nil {
		return Result{}, err
	}
	if c.Forest().Empty() {
		return Result{Bound: math.Inf(-1)}, nil
	}
	p := newProblem(c, features, o)
	if err := p.weighFirstPass(); err != nil {
		return Result{}, err
	}
	if p.MBR > 0 {
		return minimizeRisk(p), nil
	}
	r := p.run()
	if c.IsScored() { // what the chart lacks may be better
		r.Exact, r.Bound = 0, math.Inf(1)
	}
	return r, nil
}
