package tuning

import (
	"context"

	"github.com/coppice-mt/coppice/rerank/tune"
)

// DefaultMethod did best in cross-validation: see docs/tuning.md.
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

// propose returns the weights for the next round.
func (t *tuner) propose(ctx context.Context, weights []float64, round int) ([]float64, error) {
	pull := pull * smallSet / float64(max(t.set.words, smallSet))
	mert := tune.MERT{
		Prior: t.prior, Pull: pull, Window: window, Directions: directions, Restarts: restarts, Average: true,
		Seed: t.Seed*0x9e3779b97f4a7c15 + uint64(round), Threads: t.Threads,
	}
	switch t.Method {
	case "mert":
		return mert.Optimize(ctx, t.set.pool, weights)
	case "forest":
		return mert.OptimizeForests(ctx, t.set.pool, t.set.forests, weights)
	}
	risk := tune.Risk{Prior: t.prior, Pull: pull, Temperature: temperature, Stages: hotStages, Threads: t.Threads}
	return risk.Optimize(ctx, t.set.pool, weights)
}
