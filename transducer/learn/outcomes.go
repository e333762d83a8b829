package learn

import (
	"math"
	"sync"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// The models of order choose among a few outcomes in a context, and want a rule
// for each outcome, seen or not. So every such rule is counted once for each event
// in its context and once more for each of its own, which scoring takes apart again.

const (
	maxOutcomes = tables.NumMoves
	// Counts are whole multiples of grain, so no sum depends on its order.
	grain = 1.0 / (1 << 16)
	// pseudoCount is spread over the outcomes of each context.
	pseudoCount = 0.5
	// An outcome less likely than rarestOutcome would only enlarge the search.
	rarestOutcome = 0.02
)

type outcomeCounts [maxOutcomes]float64

// outcomeTally holds the counts of one thread. Contexts are few and events many,
// so this is much cheaper than giving each event to a sink.
type outcomeTally[Context comparable] map[Context]*outcomeCounts

func (t outcomeTally[Context]) add(context Context, outcome int, weight float64) {
	counts := t[context]
	if counts == nil {
		counts = new(outcomeCounts)
		t[context] = counts
	}
	counts[outcome] += math.Ceil(weight/grain) * grain
}

// outcomes holds the tallies of all threads.
type outcomes[Context comparable] struct {
	mu      sync.Mutex
	tallies []outcomeTally[Context]
}

func (o *outcomes[Context]) newTally() outcomeTally[Context] {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.tallies = append(o.tallies, outcomeTally[Context]{})
	return o.tallies[len(o.tallies)-1]
}

// each visits the contexts in no order, once for each thread that met them.
func (o *outcomes[Context]) each(visit func(Context, *outcomeCounts)) {
	for _, tally := range o.tallies {
		for context, counts := range tally {
			visit(context, counts)
		}
	}
}

// add counts the rule of one outcome.
func (c *outcomeCounts) add(out *count.Sink, outcome int, rule transducer.Rule) {
	var total float64
	for _, n := range c {
		total += n
	}
	out.Add(&rule, total+c[outcome], nil)
}

// scoreOutcome leaves the rule of one of so many outcomes a single feature, its
// smoothed log probability. It returns that probability and the context's count.
func scoreOutcome(rule *transducer.Rule, seen count.Seen, feature string, outcomes float64) (p, events float64) {
	events = seen.Source / (outcomes + 1)
	p = (max(seen.Count-events, 0) + pseudoCount/outcomes) / (events + pseudoCount)
	rule.Features = []transducer.Feature{{Name: feature, Value: math.Log(p)}}
	return p, events
}
