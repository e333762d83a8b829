package exact

import (
	"math"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

const none = -1

var impossible = math.Inf(-1)

// Model is a language model with the weights of its two values.
type Model struct {
	*rerank.LanguageModel
	Weight, UnknownWeight float64
}

// Problem is what to search. The score of a derivation is its score in the
// chart, plus the weighted language models, plus Extra for each step.
type Problem struct {
	// Chart must not be empty.
	Chart  *transducer.Chart
	Models []Model
	// Extra, if set, bounds what other features add for a step.
	Extra func(kbest.Step) float64
	// K is the number of derivations that are of interest.
	K int
	// Key, if set, leaves only the best derivation of each key of interest.
	Key kbest.Key
	// Budget is the most work to do. Its unit is about one addition and comparison.
	Budget int
	// Checkpoint is called before each round. It may panic to end the search.
	Checkpoint func()
}

// Ranking collects the results of a search.
type Ranking interface {
	// Offer gives it a derivation, perhaps not for the first time.
	Offer(kbest.Derivation)
	// Threshold returns the score that a derivation must reach to be of interest.
	Threshold() float64
	// Improve asks it to raise its threshold by whatever means it has. It is
	// called when the search has turned out to be hard, perhaps more than once.
	Improve()
}

// These limits are in log10 probability, and are multiplied by the summed weights
// of the language models. They affect the work, but no result that is proved.
const (
	// nearGap is the gap from which on an intersection has a fair chance.
	nearGap = 3
	// mostRegret is the limit that [descent.mostRegret] explains.
	mostRegret = 5
)

// These shape a round of the search.
const (
	// A refinement adds a share of the arcs that there are, and some for each rule.
	// All rounds together then take a few times the work of the last.
	arcGrowth, arcsPerRule = 0.25, 6
	// mostSweeps limits the sweeps of a descent.
	mostSweeps = 20
	// The bound has stalled if a round leaves more than this share of the gap.
	stalledShare = 0.93
	// mostTies limits the derivations that are offered after the proof, beyond K.
	mostTies = 100
	// A search is hard once it has done this much work.
	hardWork = 20_000_000
)

// searcher is the state of one search.
type searcher struct {
	Problem
	ranking    Ranking
	meter      *meter
	relaxation *relaxation
	descent    *descent
	// weight is the sum of the language models' weights, without their signs.
	weight float64
	// bound is a score that no derivation exceeds, unless it has been offered.
	bound float64
	// longTry is the work that the last long try at an intersection was allowed, and
	// sinceLongTry what has been spent on tightening since.
	longTry, sinceLongTry int
}

// Search offers derivations to the ranking until no other can be of interest, or
// the budget is spent. It returns a score that no other derivation exceeds. There
// is such a bound whatever the budget.
func Search(p Problem, ranking Ranking) (bound float64) {
	s := newSearcher(p, ranking)
	for !s.meter.exhausted() {
		p.Checkpoint()
		workBefore, gapBefore := s.meter.work, s.gap()
		refined := s.tighten()
		if s.meter.work > hardWork && !s.proved() {
			ranking.Improve()
		}
		stalled := !refined || s.gap() > stalledShare*gapBefore
		if s.enumerate(s.allowance(s.meter.work-workBefore, stalled)) || s.proved() {
			break
		}
	}
	return s.bound
}

func newSearcher(p Problem, ranking Ranking) *searcher {
	s := &searcher{Problem: p, ranking: ranking, meter: newMeter(p.Budget), bound: math.Inf(1)}
	for _, m := range p.Models {
		s.weight += math.Abs(m.Weight)
	}
	g := readGrammar(&p)
	s.relaxation = newRelaxation(g, newAutomaton(&p, g, s.meter), s.meter)
	s.descent = newDescent(s.relaxation, mostRegret*s.weight)
	s.lowerBound(s.relaxation.bound())
	return s
}

// tighten lowers the bound by one round of pruning, refinement and descent. It
// reports whether there was anything to refine.
func (s *searcher) tighten() (refined bool) {
	r := s.relaxation
	r.prune(s.threshold())

	firstBound := r.bound()
	firstWork := s.meter.work
	arcs := int(arcGrowth*float64(r.numArcs())) + arcsPerRule*len(r.rules)
	affordable := (s.meter.byteLimit - s.meter.bytes) / arcBytes
	refined = r.refine(s.threshold(), min(arcs, affordable+1))

	for sweeps := 0; sweeps < mostSweeps && !s.proved(); sweeps++ {
		lastBound := r.bound()
		lastWork := s.meter.work
		s.descent.sweep()
		s.lowerBound(r.bound())
		if !s.proved() {
			s.offer(r.best())
		}
		// Once a sweep gains less for its work than the round has on average, a new
		// round is likely to gain more than another sweep.
		sweepRate := (lastBound - r.bound()) / float64(s.meter.work-lastWork)
		roundRate := (firstBound - r.bound()) / float64(s.meter.work-firstWork)
		if sweepRate <= roundRate || s.meter.exhausted() {
			break
		}
	}
	return refined
}

// allowance returns the work that an intersection may take after a round.
//
// There is no telling what it needs but to try, and a try that fails is wasted. So
// most tries are short. A long one comes only if the gap is small or has stopped
// shrinking. It gets half as much again as tightening has taken since the last,
// which keeps the waste in proportion.
func (s *searcher) allowance(roundWork int, stalled bool) int {
	s.sinceLongTry += roundWork
	promising := stalled || s.gap() < nearGap*s.weight
	if due := promising && s.sinceLongTry >= s.longTry; !due && !s.proved() {
		return roundWork / 16
	}
	s.longTry = s.sinceLongTry + s.sinceLongTry/2
	s.sinceLongTry = 0
	return s.longTry
}

// enumerate tries to build the intersection within the given work, and reports
// whether it could. It then offers the derivations of interest, from the best down.
func (s *searcher) enumerate(allowance int) bool {
	threshold := s.threshold()
	x := intersect(s.relaxation, threshold, allowance)
	if x == nil {
		return false
	}
	ties := 0
	for d, score := range x.derivations(s.Key) {
		// What only ties with the threshold is offered too, or chance would decide
		// which ties are listed. But there may be any number of them.
		s.lowerBound(score)
		if s.proved() {
			ties++
		}
		if score < s.threshold() || ties > s.K+mostTies || s.meter.exhausted() {
			return true
		}
		s.offer(d)
	}
	s.bound = min(s.bound, threshold)
	return true
}

func (s *searcher) offer(d kbest.Derivation) {
	s.ranking.Offer(d)
	s.meter.work += stepWork * len(d)
}

// lowerBound takes in a bound on what is left of the grammar. What has been pruned
// is only known to lie below the threshold.
func (s *searcher) lowerBound(bound float64) { s.bound = min(s.bound, max(bound, s.threshold())) }

// threshold returns the ranking's threshold, low enough for a derivation that
// ties with it to survive.
func (s *searcher) threshold() float64 {
	threshold := s.ranking.Threshold()
	return max(threshold-Tolerance(threshold), -math.MaxFloat64)
}

func (s *searcher) gap() float64 { return s.bound - s.threshold() }

// proved reports whether no derivation can beat those that the ranking has.
func (s *searcher) proved() bool { return s.gap() <= 2*Tolerance(s.threshold()) }

// Tolerance is how far apart rounding may put two sums of the same score.
func Tolerance(score float64) float64 { return 1e-10 * max(1, min(math.Abs(score), math.MaxFloat64)) }
