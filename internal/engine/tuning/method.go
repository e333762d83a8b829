package tuning

import (
	"context"
	"slices"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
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

// The size of the search for candidates. It can be rougher than the search for
// the best translation, since tuning needs a sample of good ones, not a proof.
const (
	listLength = 100
	listBeam   = 100
	escapeBeam = 30
)

// listing says how each round searches for candidates.
func (t *tuner) listing() search.Options {
	o := search.Options{Method: "cube", K: listLength, Beam: listBeam, Repeats: rerank.Drop, Hypergraph: t.Method == "forest"}
	if t.set.engine.Model.Settings.Search == "kbest" && !o.Hypergraph {
		o.Method = "kbest" // it sees other translations than the rest do
	}
	return o
}

// propose optimises the weights on what has been gathered.
func (t *tuner) propose(ctx context.Context, weights []float64) ([]float64, error) {
	mert := t.mert()
	switch t.Method {
	case "mert":
		return mert.Optimize(ctx, t.set.pool, weights)
	case "forest":
		return mert.OptimizeForests(ctx, t.set.pool, t.set.forests, weights)
	}
	risk := tune.Risk{Prior: t.prior, Pull: mert.Pull, Temperature: temperature, Stages: hotStages, Threads: t.model.Options.Threads}
	return risk.Optimize(ctx, t.set.pool, weights)
}

// escape looks for far better weights than those on which tuning has settled,
// and returns nil if it finds none. Lists hold only translations much like the
// best, so they hide a gain that takes many changes at once, as when a weight has
// the wrong sign. A line search over the forests sees it.
func (t *tuner) escape(ctx context.Context, weights []float64) ([]float64, error) {
	if _, err := t.set.gather(ctx, weights, search.Options{Method: "cube", Beam: escapeBeam, Hypergraph: true}); err != nil {
		return nil, err
	}
	far, err := t.mert().OptimizeForests(ctx, t.set.pool, t.set.forests, weights)
	if err != nil || t.set.pool.BLEU(far) <= slices.Max(t.result.Rounds)+breakthrough {
		return nil, err
	}
	return far, nil
}

func (t *tuner) mert() tune.MERT {
	return tune.MERT{
		Prior: t.prior, Pull: pull * smallSet / float64(max(t.set.words, smallSet)),
		Window: window, Directions: directions, Restarts: restarts, Average: true,
		Seed: t.Seed*0x9e3779b97f4a7c15 + uint64(len(t.result.Rounds)), Threads: t.model.Options.Threads,
	}
}
