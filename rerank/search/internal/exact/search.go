package exact

import (
	"math"
	"sync"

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
	// Several is set if more than the best derivation is of interest.
	Several bool
	// Key, if set, leaves only the best derivation of each key of interest.
	Key kbest.Key
	// Budget is the most work to do. Its unit is about one addition and comparison.
	Budget int
}

// Ranking collects the results of a search.
type Ranking interface {
	// Offer gives it a derivation, perhaps not for the first time.
	Offer(kbest.Derivation)
	// Floor returns the score that a derivation must beat to be of interest.
	Floor() float64
	// Improve asks it to raise its floor by whatever means it has. It is called at
	// most once, when the search has turned out to be hard.
	Improve()
}

const (
	// firstStride is how far below the bound the first pass looks, in log10 units
	// of the language models.
	firstStride = 0.5
	// strideGrowth lengthens the stride after a pass that cost little more than the last.
	strideGrowth = 1.4
	// worthRepeating is the share of its rules to which a grammar must shrink for
	// the same sieve to be run again.
	worthRepeating = 0.7
	// Only the last pass may change the sieve; see pass.run.
	endlessPatience, lastPatience = 1e18, 0.5
)

// The costs, in the unit of the budget, of one n-gram copied, one rule read and
// one step of a derivation offered.
const (
	gramCost  = 80
	ruleCost  = 100
	offerCost = 300
)

// searcher holds the memory of a search, for the next one to use again.
type searcher struct {
	Problem
	ranking  Ranking
	whole    grammar
	optimist optimist
	sieve    sieve
	pass     pass

	bound  float64 // on all derivations of interest that have not been offered
	stride float64 // how far below the bound the next pass looks
	work   int
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

// Search offers derivations to the ranking until no other can beat its floor, or
// the budget is spent. It returns a score that no other derivation of interest
// exceeds. The better the floor is at the start, the less work that takes.
func Search(p Problem, r Ranking) (bound float64) {
	s := searchers.Get().(*searcher)
	defer searchers.Put(s)
	s.Problem, s.ranking, s.bound, s.stride, s.work = p, r, math.Inf(1), 0, 0
	s.whole.read(&p)
	g := &s.whole
	for depth := 1; s.prepare(g, depth); {
		if s.deepen(s.work) {
			break
		}
		// Passes have become dearer than a better sieve. With the useless rules
		// gone, fewer n-grams are possible, which makes the optimist less of one.
		smaller := g.restrict(s.sieve.useful(s.floor()))
		if float64(len(smaller.rules)) > worthRepeating*float64(len(g.rules)) {
			if depth > 1 {
				s.finish()
				break
			}
			depth = s.longestHistory()
			r.Improve()
			smaller = g.restrict(s.sieve.useful(s.floor()))
		}
		g = smaller
	}
	return s.bound
}

func (s *searcher) longestHistory() int {
	longest := 2
	for _, m := range s.Models {
		longest = max(longest, m.Model().Order()-1)
	}
	return longest
}

// Tolerance is how far apart rounding may put two sums of the same score.
func Tolerance(score float64) float64 { return 1e-10 * max(1, min(math.Abs(score), math.MaxFloat64)) }

// floor returns the ranking's floor, low enough for a derivation on it to survive.
func (s *searcher) floor() float64 {
	floor := s.ranking.Floor()
	return max(floor-Tolerance(floor), -math.MaxFloat64)
}

func (s *searcher) done() bool { return s.bound <= s.floor()+2*Tolerance(s.floor()) }

// prepare runs the sieve, and reports whether there is more to do and budget for
// it. The optimist comes first whatever the budget, so that there is always a bound.
func (s *searcher) prepare(g *grammar, depth int) bool {
	s.work += s.optimist.build(g, s.Models)*gramCost + len(g.rules)*ruleCost
	floor := s.floor()
	if s.bound = min(s.bound, max(s.optimist.bound(g), floor)); s.done() {
		return false
	}
	bound, ok := s.sieve.run(g, &s.optimist, depth, floor, s.Budget-s.work)
	if s.work += s.sieve.work; ok {
		s.bound = min(s.bound, max(bound, floor))
	}
	return ok && !s.done()
}

// deepen runs passes with ever lower floors, and reports whether that settled
// the search within the given work. The cost of a pass grows so fast as its floor
// falls that all before the last cost little, and the last is not much too low.
func (s *searcher) deepen(allowance int) bool {
	limit := s.work + min(allowance, s.Budget-s.work)
	if s.stride == 0 {
		for _, m := range s.Models {
			s.stride += firstStride * math.Abs(m.Weight)
		}
		s.stride = max(s.stride, (s.bound-s.floor())/32)
	}
	for last := 0; !s.done(); last = s.pass.work {
		floor := max(s.bound-s.stride, s.floor())
		if floor-s.floor() < s.stride/4 || s.ranking.Floor() == impossible {
			floor = s.floor()
		}
		if s.work+2*last > limit {
			return false
		}
		ok := s.pass.run(&s.sieve, floor, s.Several, endlessPatience, limit-s.work)
		if s.work += s.pass.work; !ok || !s.offer(floor) {
			return s.work > s.Budget
		}
		if s.pass.work < 2*last {
			s.stride *= strideGrowth
		}
	}
	return true
}

// finish spends the rest of the budget. By now the ranking's floor is likely
// to be the answer, so one pass down to it costs less than approaching it.
func (s *searcher) finish() {
	floor := s.floor()
	ok := s.pass.run(&s.sieve, floor, s.Several, lastPatience, s.Budget-s.work)
	s.bound = min(s.bound, s.pass.bound)
	if s.work += s.pass.work; ok {
		s.offer(floor)
	}
}

// offer hands over what a pass found, and reports whether the budget was enough.
// Below its floor a pass misses derivations, but those that it has still raise
// the ranking's floor.
func (s *searcher) offer(floor float64) bool {
	for d, score := range s.pass.derivations(s.Key) {
		if s.bound = min(s.bound, max(score, floor)); s.done() || s.work > s.Budget {
			return s.done()
		}
		s.ranking.Offer(d)
		s.work += offerCost * len(d)
	}
	s.bound = min(s.bound, floor)
	return true
}
