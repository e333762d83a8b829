package tuning

import (
	"context"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

const (
	// DefaultRounds is the most rounds of a run, unless it is told otherwise.
	DefaultRounds = 12
	// breakthrough is a gain in BLEU that overfitting cannot explain.
	breakthrough = 2
	// patience is the number of rounds in a row that may bring no better score.
	patience = 3
	// settled is the share of sentences that may still change their translation
	// in a round that counts as the last.
	settled = 0.05
	// A brief run ends with the first round from briefRounds on that gains less BLEU
	// than briefGain. Later rounds fit the tuning set, and little else.
	briefRounds, briefGain = 2, 1
)

// tuner fits one vector of weights, in rounds.
type tuner struct {
	Options
	*surveyor
	model  *translate.Model
	result Result
	// keep is told of weights that beat all before them.
	keep func(weights []float64) error
	// brief leaves out the line for each round, and stops once the gains are small.
	brief bool

	// prior holds the weights that regularisation pulls towards.
	prior     []float64
	priorBLEU float64
	// escaped is the last round whose weights came from an escape.
	escaped int
	draws   uint64 // the seeds that have been used
}

func (t *tuner) run(ctx context.Context) error {
	var before []float64
	weights := t.engine.Scorer.Weights()
	for round := 0; ; round++ {
		// A round that is likely to be the last gathers no candidates until it has to.
		likelyLast := round == t.Rounds || t.brief && round >= briefRounds
		best := t.result.After
		var gather gatherer
		if !likelyLast {
			gather = t.gatherer(weights, before)
		}
		found, err := t.measure(ctx, weights, gather)
		if err != nil {
			return err
		}
		if err := t.record(weights, found); err != nil || round == t.Rounds {
			return err
		}
		if likelyLast {
			if found.bleu < best+briefGain {
				return nil
			}
			if _, err := t.measure(ctx, weights, t.gatherer(weights, before)); err != nil {
				return err
			}
		}
		before = weights
		if weights, err = t.next(ctx, weights, found); err != nil || weights == nil {
			return err
		}
	}
}

// next returns the weights of the next round, or nil if there is no more to gain.
func (t *tuner) next(ctx context.Context, weights []float64, found survey) ([]float64, error) {
	round := len(t.result.Rounds) - 1
	best := t.result.Saved
	// The start is worth staying near only if it is nearly as good as any
	// weights are. A breakthrough shows that it is not.
	fresh := round == 0 || found.bleu > t.priorBLEU+breakthrough
	if fresh {
		t.prior, t.priorBLEU = weights, found.bleu
	}
	switch {
	case fresh || round-max(best, t.escaped) < patience && found.changed > settled:
		return t.propose(ctx, weights)
	case t.escaped > best: // The last escape led nowhere.
		return nil, nil
	case t.Method == "forest" && !t.searches(): // Each round has searched the whole forests.
		return nil, nil
	}
	t.escaped = round + 1
	return t.escape(ctx, weights)
}

// record reports a round, and keeps its weights if it is the best so far.
func (t *tuner) record(weights []float64, found survey) error {
	r := &t.result
	round := len(r.Rounds)
	line := fmt.Sprintf("round %2d: BLEU %5.2f, %d candidates", round, found.bleu, t.pool.Len())
	if round == 0 {
		r.Before, r.After = found.bleu, found.bleu
	} else {
		line += fmt.Sprintf(", %.0f%% of translations changed", 100*found.changed)
	}
	if found.bleu > r.After {
		if err := t.keep(slices.Clone(weights)); err != nil {
			return err
		}
		r.After, r.Saved, line = found.bleu, round, line+", saved"
	}
	r.Rounds = append(r.Rounds, found.bleu)
	if t.brief {
		return nil
	}
	t.model.Log.Info(line)
	if t.Plot == "" {
		return nil
	}
	return textio.WriteFile(t.Plot, r.writePlot)
}
