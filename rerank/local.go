package rerank

import (
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/transducer"
)

// Locals returns those of the features that carry no state, in the form that
// [transducer.Scorer.WithLocal] takes. They are the ones that implement
// [transducer.LocalFeature], and the [Stateful] ones that say they are stateless.
// The whole list can still be given to a search, which skips what is [InChart].
func Locals(features ...Feature) []transducer.LocalFeature {
	var locals []transducer.LocalFeature
	for _, f := range features {
		switch f := f.(type) {
		case transducer.LocalFeature:
			locals = append(locals, f)
		case stateless:
			if f.Stateless() {
				locals = append(locals, untracked{f})
			}
		}
	}
	return locals
}

// InChart reports whether a feature's values are part of a chart.
func InChart(c *transducer.Chart, f Feature) bool {
	names := f.Names()
	return len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return !c.Has(name) })
}

type stateless interface {
	Stateful
	Stateless() bool
}

// untracked is a stateless feature as a local one.
type untracked struct{ Stateful }

func (u untracked) ForChart(c *transducer.Chart) transducer.StepFunc {
	tracker := u.Track(c)
	g := c.Forest().Graph()
	firstAtRoot, _ := g.Edges(c.Forest().Root())
	var zeros []State
	return func(step kbest.Step, values []float64) {
		arity := len(g.Tails(step.Edge))
		zeros = slices.Grow(zeros[:0], arity)[:arity]
		tracker.Step(step, zeros, values)
		if step.Edge >= firstAtRoot {
			tracker.Final(0, values)
		}
	}
}

// Deferred returns a local feature as a [Feature], so that it can stand in one
// list with the others. Where a chart lacks it, a search evaluates it on the
// steps that it meets, and a list that is reranked was chosen without it.
func Deferred(f transducer.LocalFeature) Stateful { return &deferred{LocalFeature: f} }

type deferred struct {
	transducer.LocalFeature
	// recent spares the translations of one list the reading of their sentence.
	recent sync.Pool
}

func (*deferred) Stateless() bool { return true }

func (d *deferred) Evaluate(t *transducer.Translation, values []float64) {
	tracker, _ := d.recent.Get().(*localTracker)
	if tracker == nil || tracker.chart != t.Chart {
		tracker = d.track(t.Chart)
	}
	Replay(tracker, t, values)
	d.recent.Put(tracker)
}

func (d *deferred) Track(c *transducer.Chart) Tracker { return d.track(c) }

func (d *deferred) track(c *transducer.Chart) *localTracker {
	t := &localTracker{chart: c, width: len(d.Names()), known: map[kbest.Step]int{}}
	if !c.Forest().Empty() {
		t.evaluate = d.ForChart(c)
	}
	return t
}

// localTracker remembers the values of each step that it was asked about.
type localTracker struct {
	chart    *transducer.Chart
	evaluate transducer.StepFunc
	width    int
	known    map[kbest.Step]int // where a step's values start
	values   []float64
}

func (t *localTracker) valuesOf(step kbest.Step) []float64 {
	at, ok := t.known[step]
	if !ok {
		at = len(t.values)
		t.known[step], t.values = at, append(t.values, make([]float64, t.width)...)
		t.evaluate(step, t.values[at:])
	}
	return t.values[at:][:t.width]
}

func (t *localTracker) Step(step kbest.Step, _ []State, values []float64) State {
	for i, v := range t.valuesOf(step) {
		values[i] += v
	}
	return 0
}

func (t *localTracker) StepBound(step kbest.Step, weights []float64) (bound float64) {
	for i, v := range t.valuesOf(step) {
		bound += float64(weights[i] * v)
	}
	return bound
}

func (*localTracker) Final(State, []float64) {}

func (*localTracker) FinalBound([]float64) float64 { return 0 }
