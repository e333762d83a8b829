package learn

import (
	"math"
	"sync"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// The models of order choose among a few outcomes in a context, and want a rule
// for each outcome, seen or not. So every such rule is counted as often as its
// context, with the share of its outcome as a feature for the table to average.

const (
	maxOutcomes  = 6
	shareFeature = "share"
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
	rule.Features = []transducer.Feature{{Name: shareFeature, Value: c[outcome] / total}}
	out.Add(&rule, total, nil)
}

// scoreOutcome leaves the rule of one of so many outcomes a single feature, its
// smoothed log probability, and reports whether it is worth keeping.
func scoreOutcome(rule *transducer.Rule, seen count.Seen, feature string, outcomes int) bool {
	var share float64
	for _, f := range rule.Features {
		if f.Name == shareFeature {
			share = f.Value
		}
	}
	p := (share*seen.Count + pseudoCount/float64(outcomes)) / (seen.Count + pseudoCount)
	rule.Features = []transducer.Feature{{Name: feature, Value: math.Log(p)}}
	return p >= rarestOutcome
}
