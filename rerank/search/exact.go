package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search/internal/exact"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

func init() { methods["exact"] = exactSearch }

const (
	// exactBudget is the default budget, a few seconds' work.
	exactBudget = 1_000_000
	// budgetUnit is how many additions and comparisons one unit of budget buys.
	budgetUnit = 1000
	// firstBeam is that of the quick search that gives the proof a score to beat.
	firstBeam = 30
	// widening multiplies the beam where the proof is hard: a better score to beat
	// saves far more than it costs.
	widening = 5
)

// exactSearch proves a list, or else returns the best that it and cube pruning
// found, with a bound. Package exact explains how.
func exactSearch(p *problem) Result {
	r := &ranking{problem: p}
	first := *p
	first.Beam = min(p.Beam, firstBeam+p.K)
	r.add(cubeSearch(&first).Translations...)

	// The bound of a feature without state is its value, so it needs no second look.
	loose := slices.ContainsFunc(p.stateful, func(f rerank.Stateful) bool { return !isStateless(f) })
	problem := exact.Problem{Chart: p.chart, K: p.K}
	problem.Checkpoint = p.checkStop
	problem.Budget = min(cmp.Or(p.Budget, exactBudget), math.MaxInt/4/budgetUnit) * budgetUnit
	for _, m := range p.models {
		w := p.weights(m)
		problem.Models = append(problem.Models, exact.Model{LanguageModel: m, Weight: w[0], UnknownWeight: w[1]})
	}
	if p.Repeats == rerank.Drop && p.K > 1 && !loose {
		problem.Key = p.chart.YieldKey()
	}
	bound := math.Inf(1)
	if p.boundStateful(&problem) {
		bound = exact.Search(problem, r)
	}
	if r.proved(bound) < len(r.list) || len(r.list) < p.K && bound > -math.MaxFloat64 {
		r.Improve()
	}
	transducer.Rank(r.list)
	result := Result{Translations: r.list, Exact: r.proved(bound), Bound: bound}
	if result.Exact < len(r.list) {
		result.Bound = max(bound, r.list[result.Exact].Score)
	}
	return result
}

// boundStateful gives the problem a bound on the stateful features, and reports
// whether they have one.
func (p *problem) boundStateful(problem *exact.Problem) bool {
	if len(p.stateful) == 0 {
		return true
	}
	bounds := map[kbest.Step]float64{}
	firstAtRoot, _ := p.chart.Forest().Graph().Edges(p.chart.Forest().Root())
	for _, f := range p.stateful {
		tracker := f.Track(p.chart)
		weights := p.weights(f)
		for e, w := range p.chart.Weights() {
			for _, choice := range w.Choices {
				step := kbest.Step{Edge: rtg.EdgeID(e), Choice: choice.ID}
				bounds[step] += tracker.StepBound(step, weights)
				if step.Edge >= firstAtRoot {
					bounds[step] += tracker.FinalBound(weights)
				}
				if !(bounds[step] < math.Inf(1)) {
					return false
				}
			}
		}
	}
	problem.Extra = func(step kbest.Step) float64 { return bounds[step] }
	return true
}

// ranking keeps the K best translations so far.
type ranking struct {
	*problem
	list     []*transducer.Translation
	kept     map[string]*transducer.Translation // the list, by identity
	improved bool
}

// Offer implements [exact.Ranking].
func (r *ranking) Offer(d kbest.Derivation) { r.add(r.evaluate(d)) }

// Improve implements [exact.Ranking], by cube pruning with the beam that was asked
// for and with a wider one. A proof that fails thus does no worse than the default search.
func (r *ranking) Improve() {
	if r.improved {
		return
	}
	r.improved = true
	for _, beam := range []int{r.Beam, max(r.Beam, DefaultBeam) * widening} {
		again := *r.problem
		again.Beam = beam
		r.add(cubeSearch(&again).Translations...)
	}
}

// Threshold implements [exact.Ranking].
func (r *ranking) Threshold() float64 {
	if len(r.list) < r.K {
		return math.Inf(-1)
	}
	return r.list[r.K-1].Score
}

func (r *ranking) add(translations ...*transducer.Translation) {
	if r.kept == nil {
		r.kept = map[string]*transducer.Translation{}
	}
	for _, t := range translations {
		if len(r.list) == r.K && t.Compare(r.list[r.K-1]) >= 0 {
			continue
		}
		id := r.identity(t)
		if same := r.kept[id]; same != nil {
			if t.Compare(same) >= 0 {
				continue
			}
			r.list = slices.DeleteFunc(r.list, func(other *transducer.Translation) bool { return other == same })
		} else if len(r.list) == r.K {
			delete(r.kept, r.identity(r.list[r.K-1]))
			r.list = r.list[:r.K-1]
		}
		at, _ := slices.BinarySearchFunc(r.list, t, (*transducer.Translation).Compare)
		r.kept[id], r.list = t, slices.Insert(r.list, at, t)
	}
}

// above returns how many of the list score at least so much.
func (r *ranking) above(score float64) int {
	n, _ := slices.BinarySearchFunc(r.list, score, func(t *transducer.Translation, score float64) int {
		if t.Score >= score {
			return -1
		}
		return 1
	})
	return n
}

// proved returns how many of the list hold their ranks if no other exceeds bound.
func (r *ranking) proved(bound float64) int {
	if math.IsInf(bound, 1) {
		return 0
	}
	return r.above(bound - 2*exact.Tolerance(bound))
}
