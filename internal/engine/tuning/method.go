package tuning

import (
	"context"
	"strconv"

	"github.com/coppice-mt/coppice/rerank/tune"
)

// DefaultMethod is the quickest, and no other beat it clearly in cross-validation.
const DefaultMethod = "risk"

// Methods names the ways to tune.
var Methods = []string{"risk", "mert", "forest"}

// These settings were chosen by cross-validation within tuning sets of some 500
// sentences, on which unrestrained tuning mostly fits noise.
const (
	pull        = 2    // in BLEU points per squared radian
	smallSet    = 5000 // words; beyond this, the pull weakens as the evidence grows
	temperature = 1
	hotStages   = 2
	window      = 0.05
	directions  = 4
	restarts    = 3
)

// bareRisk loosens minimum risk where there is no language model. The best strings
// are then nearly tied. Minimum risk measures a move by their differences, so its pull
// would be some ten times MERT's. And its bonus for entropy is won by zeroing the
// weights that order words, which leads into a poor optimum before BLEU has any say.
const bareRisk = 0.1

// How many candidates a pass over the forests gathers.
const (
	listLength = 50
	// A round of the method forest searches along so many lines, each to this distance.
	fanAxes, fanRandom, fanReach = 4, 3, 0.4
	// An escape looks along each axis, far enough to turn round the largest weight,
	// in about so many sentences.
	escapeAxes, escapeReach, escapeSample = 50, 2, 100
	// refinements is the most times that the weights are optimised again between
	// two searches, on candidates from the forests that the first one explored.
	refinements = 2
)

// gatherer says how the next pass finds candidates. The weights before, if any, show
// the direction in which tuning is moving.
func (t *tuner) gatherer(weights, before []float64) gatherer {
	if t.Method != "forest" {
		return t.lists(listLength)
	}
	return t.envelopes(weights, tune.Fan{Axes: fanAxes, Random: fanRandom, Towards: before, Reach: fanReach, Seed: t.nextSeed()})
}

// propose returns the weights of the next round. A search costs far more than a pass
// over what it explored, so the weights go as far as they can on that.
func (t *tuner) propose(ctx context.Context, weights []float64) ([]float64, error) {
	next, err := t.optimize(ctx, weights)
	for i := 0; err == nil && t.searches() && i < refinements; i++ {
		var found survey
		if found, err = t.estimate(ctx, next, t.gatherer(next, weights)); err != nil || found.changed <= settled {
			break
		}
		weights = next
		next, err = t.optimize(ctx, weights)
	}
	return next, err
}

// optimize finds the best weights for the pool.
func (t *tuner) optimize(ctx context.Context, weights []float64) (next []float64, err error) {
	mert := t.mert()
	if t.Method == "risk" {
		risk := tune.Risk{Prior: t.prior, Pull: mert.Pull, Temperature: temperature, Stages: hotStages, Threads: mert.Threads}
		if !t.searches() && !t.engine.Scored {
			risk.Pull = bareRisk * risk.Pull
			risk.Temperature = bareRisk * temperature
			risk.Stages = 0
		}
		next, err = risk.Optimize(ctx, t.pool, weights)
	} else {
		if t.Method == "forest" { // The pool is exact only near the lines that were searched.
			mert.Restarts, mert.Passes = 0, 1
		}
		next, err = mert.Optimize(ctx, t.pool, weights)
	}
	return t.admissible(next), err
}

// escape looks for far better weights than those on which tuning has settled,
// and returns nil if it finds none. Lists hold only translations much like the
// best, so they hide a gain that takes many changes at once, as when a weight has
// the wrong sign. A line search over the forests sees it.
func (t *tuner) escape(ctx context.Context, weights []float64) ([]float64, error) {
	visit := t.measure
	if t.searches() {
		visit = t.estimate
	}
	// A gain that large shows on a sample, and the other sentences then confirm it.
	sample := tune.NewPool(len(t.sentences))
	stride := 1 + len(t.sentences)/escapeSample
	lines := t.pool.Lines(weights, tune.Fan{Axes: escapeAxes, Reach: escapeReach, Seed: t.nextSeed()})
	_, err := visit(ctx, weights, func(id int, j *judge) {
		if id%stride == 0 {
			lines.Harvest(sample, id, newChartForest(j))
		}
	})
	if err != nil {
		return nil, err
	}
	mert := t.mert()
	mert.Restarts, mert.Passes = 0, 1
	far, err := mert.Optimize(ctx, sample, weights)
	if err != nil {
		return nil, err
	}
	found, err := visit(ctx, t.admissible(far), nil)
	if err != nil || found.bleu <= t.result.After+breakthrough/2 {
		return nil, err
	}
	return far, nil
}

func (t *tuner) mert() tune.MERT {
	return tune.MERT{
		Prior: t.prior, Pull: pull * smallSet / float64(max(t.words, smallSet)),
		Window: window, Directions: directions, Restarts: restarts, Average: true,
		Seed: t.nextSeed(), Threads: t.model.Options.Threads,
	}
}

func (t *tuner) nextSeed() uint64 {
	t.draws++
	return t.Seed*0x9e3779b97f4a7c15 + t.draws
}

// guardedFeature counts lost numbers, names and negations. BLEU hardly sees them, so
// tuning may make that penalty heavier, but never lighter.
const guardedFeature = "lost"

// admissible keeps the guarded weight, and rounds all to six digits for people to
// read. That comes before they are scored, so the score belongs to the very numbers
// that are saved.
func (t *tuner) admissible(weights []float64) []float64 {
	if id := t.engine.Scorer.Feature(guardedFeature); id >= 0 && weights != nil && t.engine.Scorer.Weights()[id] < 0 {
		weights[id] = min(weights[id], t.engine.Scorer.Weights()[id])
	}
	for i, w := range weights {
		weights[i], _ = strconv.ParseFloat(strconv.FormatFloat(w, 'g', 6, 64), 64)
	}
	return weights
}
