// Package tuning tunes the weights of a model over stored forests. In each round
// it translates the forests as users will, pools the candidates that it finds
// there, and lets package tune propose the next weights. It never decodes.
//
// A model with features outside the chart has two vectors to fit: the full weights,
// for a search, and the first-pass weights, for the chart alone.
package tuning

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// NoSearch is the search of kbest: the best derivation of a chart.
const NoSearch = "none"

// Options says how to tune.
type Options struct {
	// Method is one of [Methods], or "" for the default.
	Method string
	// Search is the search that the weights are for. With [NoSearch], only the
	// first-pass weights are tuned. With "", it is the model's search, except that a
	// scored store is tuned on as it is.
	Search string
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
	// Weights are the best that were found, for both passes.
	Weights translate.Weights
	// Before and After are BLEU under the weights that the model had and now
	// has, by the search that they are for and with no tokenisation.
	Before, After float64
	// Rounds holds BLEU in each round. Round 0 has the weights of the start.
	Rounds []float64
	// Saved is the round whose weights the model now has.
	Saved int
	// Sentences counts the forests, and Bad those that could not be decoded.
	// These are scored as empty translations, which is how rerank prints them.
	Sentences, Bad int
	// FirstPass is the result for the first-pass weights, if they were tuned as well.
	FirstPass *Result

	// noun is what the summary calls the weights.
	noun string
}

// String sums the run up in a line.
func (r *Result) String() string {
	if r.Saved == 0 {
		return fmt.Sprintf("BLEU %.4f, as at the start: no round did better, so the %s are unchanged", r.After, r.noun)
	}
	return fmt.Sprintf("BLEU %.4f with the saved %s, from %.4f at the start", r.After, r.noun, r.Before)
}

// Run tunes, starting from the weights of the data. The model's log takes a line
// for each round. The result is not nil once the start has been scored, even
// beside an error.
func Run(ctx context.Context, data *Data, o Options) (*Result, error) {
	if o.Method != "" && !slices.Contains(Methods, o.Method) {
		return nil, fmt.Errorf("found tuning method %q, want one of %v", o.Method, Methods)
	}
	if searches := append(search.Methods(), NoSearch); o.Search != "" && !slices.Contains(searches, o.Search) {
		return nil, fmt.Errorf("found search %q, want one of %v", o.Search, searches)
	}
	o.Rounds = cmp.Or(o.Rounds, DefaultRounds)
	r := &run{Options: o, store: data.Store, model: data.Weighing.Model, weights: data.Weighing.Weights}
	if o.Save {
		writing, err := lock.Acquire(r.model.Dir)
		if err != nil {
			return nil, err
		}
		defer writing.Release()
	}
	var err error
	if r.set, err = newSet(data); err != nil {
		return nil, err
	}
	result, err := r.tune(ctx)
	if result != nil {
		result.Weights = r.weights
	}
	return result, err
}

// run is the state of a call of Run.
type run struct {
	Options
	set   *set
	store *translate.Store
	model *translate.Model
	// weights are the best so far.
	weights translate.Weights
	// charts are those of the last tuner, which the next one can weigh again.
	charts []*transducer.Chart
}

// tune decides which vectors to fit, and in which order.
func (r *run) tune(ctx context.Context) (*Result, error) {
	if r.Search == "" && r.store.IsScored() {
		return r.tuneFull(ctx, translate.Scored, NoSearch)
	}
	method := cmp.Or(r.Search, r.model.Settings.Search, search.DefaultMethod)
	if !r.model.NeedsSearch() {
		// The chart has all features, so one vector serves every question.
		if method == NoSearch {
			r.Method = cmp.Or(r.Method, "forest")
		}
		return r.tuneFull(ctx, translate.AllFeatures, method)
	}
	if method == NoSearch {
		return r.tuneFirstPass(ctx, r.Options, false)
	}
	var full, first *Result
	var err error
	beside := Options{Seed: r.Seed, Rounds: r.Rounds}
	if method == "kbest" { // It reranks what the first pass lists.
		if first, err = r.tuneFirstPass(ctx, beside, true); err != nil {
			return nil, err
		}
	}
	if full, err = r.tuneFull(ctx, translate.AllFeatures, method); err == nil && first == nil {
		first, err = r.tuneFirstPass(ctx, beside, true)
	}
	if full != nil {
		full.FirstPass = first
	}
	return full, err
}

// newTuner returns a tuner that starts from the best weights so far.
func (r *run) newTuner(o Options, pass translate.Pass, method string) (*tuner, error) {
	m, start := r.model, r.weights
	if r.charts != nil { // Whatever there is to warn of has been said.
		m = m.Silent()
	}
	if start.FirstPass == nil {
		// Tuning brings a model of format 1 up to date, so its chart is to be today's.
		start.FirstPass, start.FirstPassOrigin = append(model.Weights{}, start.List...), start.Origin
	}
	e, err := m.Weigh(start).Engine(r.store, pass)
	if err != nil {
		return nil, err
	}
	t := &tuner{Options: o, surveyor: newSurveyor(r.set, e, method), model: r.model}
	t.result.Sentences, r.charts = r.store.Len(), t.charts
	return t, nil
}

// finish runs a tuner, and returns its result unless not even the start was scored.
func (t *tuner) finish(ctx context.Context) (*Result, error) {
	run := t.run
	if forLists, _ := rerank.SplitListFeatures(t.engine.Features); len(forLists) > 0 {
		run = t.runInTwoParts
	}
	err := run(ctx)
	if len(t.result.Rounds) == 0 {
		return nil, err
	}
	t.result.Bad = t.bad
	return &t.result, err
}

// tuneFull fits the weights of all features.
func (r *run) tuneFull(ctx context.Context, pass translate.Pass, method string) (*Result, error) {
	t, err := r.newTuner(r.Options, pass, method)
	if err != nil {
		return nil, err
	}
	t.Method, t.result.noun = cmp.Or(t.Method, DefaultMethod), "weights"
	t.keep = func(weights []float64) error {
		list := named(r.weights.List, t.engine.Scorer, weights)
		if err := r.saveFull(list, t.result.Saved == 0); err != nil {
			return err
		}
		r.weights.List = list
		return nil
	}
	result, err := t.finish(ctx)
	if err != nil || !r.Save {
		return result, err
	}
	err = t.calibrate(ctx, t.engine.Scorer.Vector(r.weights.List.Map()))
	if err == nil && result.Saved == 0 {
		err = model.KeepWeights(r.model.Dir)
	}
	if err == nil && !r.model.NeedsSearch() && r.model.Settings.Context != "" {
		err = model.Weights(nil).SaveFirstPass(r.model.Dir)
	}
	return result, err
}

// saveFull replaces the model's weights. The first time, it keeps the old ones.
func (r *run) saveFull(list model.Weights, first bool) error {
	if !r.Save {
		return nil
	}
	if first {
		if err := model.KeepWeights(r.model.Dir); err != nil {
			return err
		}
	}
	return list.Save(r.model.Dir)
}

// tuneFirstPass fits the weights of the chart alone. Beside the full weights, it
// reports only its outcome.
func (r *run) tuneFirstPass(ctx context.Context, o Options, beside bool) (*Result, error) {
	t, err := r.newTuner(o, translate.FirstPass, NoSearch)
	if err != nil {
		return nil, err
	}
	t.Method, t.brief, t.result.noun = cmp.Or(t.Method, "forest"), beside, "first-pass weights"
	t.keep = func(weights []float64) error {
		list := named(r.weights.FirstPass, t.engine.Scorer, weights)
		if err := r.saveFirstPass(list, t.result.Saved == 0); err != nil {
			return err
		}
		r.weights.FirstPass = list
		return nil
	}
	result, err := t.finish(ctx)
	if err == nil && r.weights.FirstPass == nil { // The start was best, but the model lacks it.
		err = t.keep(t.engine.Scorer.Weights())
	}
	if result != nil {
		result.Weights = r.weights
	}
	if err == nil && beside {
		r.model.Log.Info("kbest: " + result.String())
	}
	return result, err
}

// saveFirstPass is saveFull for the first-pass weights.
func (r *run) saveFirstPass(list model.Weights, first bool) error {
	if !r.Save {
		return nil
	}
	if first {
		if err := model.KeepFirstPass(r.model.Dir); err != nil {
			return err
		}
	}
	return list.SaveFirstPass(r.model.Dir)
}

// named returns a list of weights with new values. It keeps the list's order and
// its weights for features that are not in use, and adds any that it lacks.
func named(old model.Weights, scorer *transducer.Scorer, weights []float64) model.Weights {
	list, listed := append(model.Weights{}, old...), make([]bool, len(weights))
	for i, w := range list {
		if id := scorer.Feature(w.Name); id >= 0 {
			list[i].Value, listed[id] = weights[id], true
		}
	}
	for id, name := range scorer.Features() {
		if !listed[id] && (weights[id] != 0 || name != transducer.ParseFeature) {
			list = append(list, transducer.Feature{Name: name, Value: weights[id]})
		}
	}
	return list
}
