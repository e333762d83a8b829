// Package tuning tunes the weights of a model over stored forests. In each
// round it searches the forests under the current weights, pools what it finds,
// and lets package tune propose the next weights. It never decodes.
package tuning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/transducer"
)

const (
	// DefaultRounds is the most rounds of a run, unless it is told otherwise.
	DefaultRounds = 12
	// patience is the number of rounds in a row that may bring no better score.
	patience = 3
	// settled is the share of sentences that may still change their translation
	// in a round that counts as the last.
	settled = 0.05
	// breakthrough is a gain in BLEU that overfitting cannot explain.
	breakthrough = 2
)

// Options says how to tune.
type Options struct {
	Method string // one of [Methods], or "" for the default
	Seed   uint64
	Rounds int // the most rounds, or 0 for [DefaultRounds]
	// Plot, if set, names an SVG file that is redrawn after each round.
	Plot string
	// Save holds the model's write lock, and replaces the model's weights whenever
	// a round beats all before it. So a run that is stopped in any way leaves the
	// best so far.
	Save bool
}

// Result tells how a run went.
type Result struct {
	// Weights are the best that were found.
	Weights model.Weights
	// Before and After are BLEU under the weights that the model had and now
	// has, by its default search and with no tokenisation.
	Before, After float64
	// Rounds holds BLEU in each round, by the quicker search that lists
	// candidates. Round 0 has the weights of the start.
	Rounds []float64
	// Saved is the round whose weights the model now has.
	Saved int
	// Sentences counts the forests, and Bad those that could not be decoded.
	// These are scored as empty translations, which is how rerank prints them.
	Sentences, Bad int
}

// String sums the run up in a line.
func (r *Result) String() string {
	if r.Saved == 0 {
		return fmt.Sprintf("BLEU %.4f, as at the start: no round did better, so the weights are unchanged", r.After)
	}
	return fmt.Sprintf("BLEU %.4f with the saved weights, from %.4f at the start", r.After, r.Before)
}

// Run tunes, starting from the weights of the data. The model's log takes a line
// for each round. The result is not nil once the start has been scored, even
// beside an error.
func Run(ctx context.Context, data *Data, o Options) (*Result, error) {
	o.Method, o.Rounds = cmp.Or(o.Method, DefaultMethod), cmp.Or(o.Rounds, DefaultRounds)
	if !slices.Contains(Methods, o.Method) {
		return nil, fmt.Errorf("found tuning method %q, want one of %v", o.Method, Methods)
	}
	m := data.Weighing.Model
	if o.Save {
		writing, err := lock.Acquire(m.Dir)
		if err != nil {
			return nil, err
		}
		defer writing.Release()
	}
	set, err := newSet(data)
	if err != nil {
		return nil, err
	}
	t := &tuner{Options: o, model: m, set: set}
	t.result = Result{Weights: data.Weighing.Weights.List, Sentences: len(set.sentences)}
	err = t.run(ctx)
	if len(t.result.Rounds) == 0 {
		return nil, err
	}
	t.result.Bad = set.bad
	return &t.result, err
}

// tuner is the state of a run.
type tuner struct {
	Options
	model  *translate.Model
	set    *set
	result Result
	// prior holds the weights that regularisation pulls towards.
	prior     []float64
	priorBLEU float64
	// escaped is the last round whose weights came from an escape.
	escaped int
}

func (t *tuner) run(ctx context.Context) (err error) {
	r, weights := &t.result, t.set.engine.Scorer.Weights()
	if r.Before, err = t.set.score(ctx, weights); err != nil {
		return err
	}
	r.After = r.Before
	for round := 0; ; round++ {
		found, err := t.set.gather(ctx, weights, t.listing())
		if err != nil {
			return err
		}
		if err := t.record(ctx, weights, found); err != nil {
			return err
		}
		if round == t.Rounds {
			break
		}
		if weights, err = t.next(ctx, weights, found); err != nil {
			return err
		} else if weights == nil {
			break
		}
		shorten(weights)
	}
	if t.Save && r.Saved == 0 {
		return model.KeepWeights(t.model.Dir)
	}
	return nil
}

// next returns the weights of the next round, or nil if there is no more to gain.
func (t *tuner) next(ctx context.Context, weights []float64, found survey) ([]float64, error) {
	scores := t.result.Rounds
	round, best := len(scores)-1, slices.Index(scores, slices.Max(scores))
	// The start is worth staying near only if it is nearly as good as any
	// weights are. A breakthrough shows that it is not.
	if round == 0 || found.bleu > t.priorBLEU+breakthrough {
		t.prior, t.priorBLEU = weights, found.bleu
	}
	switch {
	case round < 2 || round-max(best, t.escaped) < patience && found.changed > settled:
		return t.propose(ctx, weights)
	case t.escaped > best: // the last escape led nowhere
		return nil, nil
	}
	t.escaped = round + 1
	return t.escape(ctx, weights)
}

// record reports a round, and offers its weights for saving if it is the best.
func (t *tuner) record(ctx context.Context, weights []float64, found survey) error {
	r := &t.result
	round := len(r.Rounds)
	line := fmt.Sprintf("round %2d: BLEU %5.2f, %d candidates", round, found.bleu, t.set.pool.Len())
	if round > 0 {
		line += fmt.Sprintf(", %.0f%% of translations changed", 100*found.changed)
	}
	if round > 0 && found.bleu > slices.Max(r.Rounds) {
		if err := t.offer(ctx, weights, round); err != nil {
			return err
		}
		if r.Saved == round {
			line += ", saved"
		}
	}
	r.Rounds = append(r.Rounds, found.bleu)
	t.model.Log.Info(line)
	if t.Plot == "" {
		return nil
	}
	return textio.WriteFile(t.Plot, r.writePlot)
}

// offer saves weights if they beat the saved ones under the search that users get.
func (t *tuner) offer(ctx context.Context, weights []float64, round int) error {
	r := &t.result
	bleu, err := t.set.score(ctx, weights)
	if err != nil || bleu <= r.After {
		return err
	}
	named := t.set.named(weights)
	if t.Save {
		if err := t.save(named); err != nil {
			return err
		}
	}
	r.Weights, r.After, r.Saved = named, bleu, round
	return nil
}

// save replaces the model's weights. The first time, it keeps the old ones.
func (t *tuner) save(weights model.Weights) error {
	if t.result.Saved == 0 {
		if err := model.KeepWeights(t.model.Dir); err != nil {
			return err
		}
	}
	return weights.Save(t.model.Dir)
}

// named returns the model's weights file with new values. It keeps the file's
// order and its weights for features that are not in use, and adds any it lacks.
func (s *set) named(weights []float64) model.Weights {
	scorer, named := s.engine.Scorer, slices.Clone(s.engine.Weights.List)
	listed := make([]bool, len(weights))
	for i, w := range named {
		if id := scorer.Feature(w.Name); id >= 0 {
			named[i].Value, listed[id] = weights[id], true
		}
	}
	for id, name := range scorer.Features() {
		if !listed[id] && (weights[id] != 0 || name != transducer.ParseFeature) {
			named = append(named, transducer.Feature{Name: name, Value: weights[id]})
		}
	}
	return named
}

// shorten rounds weights to six digits, for people to read. It comes before
// they are scored, so the score belongs to the very numbers that are saved.
func shorten(weights []float64) {
	for i, w := range weights {
		weights[i], _ = strconv.ParseFloat(strconv.FormatFloat(w, 'g', 6, 64), 64)
	}
}
