package em

import (
	"context"
	"math"

	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Options are the limits of training. Rounds and Slack may be 0; Size and Beam
// are at least 1.
type Options struct {
	// Rounds is how often the probabilities are estimated again.
	Rounds int
	// Size is the most internal nodes that a treelet has.
	Size int
	// Slack is how many word links may be overruled. Two nodes are paired only
	// if no more links than this leave their subtrees, and a treelet pair is
	// used only if some derivation with it breaks no more links than this beyond
	// those that the best derivation breaks.
	Slack int
	// Beam bounds the partners of a source node, the treelet pairs of a cell,
	// and the matchings of a treelet pair. Those that keep most links stay.
	Beam    int
	Threads int
}

// linkReward is the logarithm of how much likelier each kept link makes a
// derivation at the start, when there are no probabilities yet.
const linkReward = 3

// Entry is one treelet pair of a grammar, or one treelet of a one-sided grammar.
type Entry struct {
	Text string
	// Count is its expected count in the last round.
	Count float64
	// LogProbability is ln p(entry | state).
	LogProbability float64
	state          int32
}

// Grammar is a trained grammar, with the charts of its corpus.
type Grammar struct {
	// Entries are in the order in which the corpus first offers them.
	Entries []Entry
	// LogLikelihoods holds ln p(corpus) at the start and after each round.
	LogLikelihoods []float64

	charts  []*chart
	states  int
	threads int
}

// Train estimates a grammar from tree pairs, or a one-sided grammar if their
// targets are nil. The result does not depend on the number of threads.
func Train(ctx context.Context, pairs []deptree.Pair, o Options) (*Grammar, error) {
	g := &Grammar{threads: o.Threads}
	if err := g.build(ctx, pairs, o); err != nil {
		return nil, err
	}
	counts, _, err := g.expect(ctx, linkWeights)
	for round := 0; err == nil && round <= o.Rounds; round++ {
		g.maximise(counts)
		var likelihood float64
		counts, likelihood, err = g.expect(ctx, g.weights)
		g.LogLikelihoods = append(g.LogLikelihoods, likelihood)
	}
	if err != nil {
		return nil, err
	}
	return g, nil
}

// names returns the text of the state and of the treelet pair of each edge.
func (c *chart) names() (states, texts []string) {
	var text []byte
	for n := range cellID(len(c.cells)) {
		text = c.appendState(text[:0], n)
		state := string(text)
		for e, end := c.graph.Edges(n); e < end; e++ {
			text = c.appendText(text[:0], n, e)
			states, texts = append(states, state), append(texts, string(text))
		}
	}
	return states, texts
}

// entryIndex numbers the states and the entries of a grammar by their text.
type entryIndex struct{ states, entries intern.Strings }

// enter returns the entry of each edge of a chart, and adds those that are new.
func (g *Grammar) enter(index *entryIndex, states, texts []string) []int32 {
	entries := make([]int32, len(texts))
	for e, text := range texts {
		entries[e] = index.entries.ID(text)
		if index.entries.Len() > len(g.Entries) {
			g.Entries = append(g.Entries, Entry{Text: text, state: index.states.ID(states[e])})
		}
	}
	g.states = index.states.Len()
	return entries
}

// build makes the charts, and an entry for each distinct treelet pair in them.
func (g *Grammar) build(ctx context.Context, pairs []deptree.Pair, o Options) error {
	type namedChart struct {
		*chart
		states, texts []string
	}
	work := func(i int) namedChart {
		c := buildChart(&pairs[i], o)
		states, texts := c.names()
		return namedChart{c, states, texts}
	}
	var index entryIndex
	return parallel.Map(ctx, g.threads, parallel.Range(len(pairs)), func() func(int) namedChart { return work }, func(c namedChart) error {
		c.entries = g.enter(&index, c.states, c.texts)
		g.charts = append(g.charts, c.chart)
		return nil
	})
}

func linkWeights(c *chart) []float64 {
	weights := make([]float64, len(c.kept))
	for e, kept := range c.kept {
		weights[e] = linkReward * kept
	}
	return weights
}

// weights returns the log probability of each edge of c.
func (g *Grammar) weights(c *chart) []float64 {
	weights := make([]float64, len(c.entries))
	for e, entry := range c.entries {
		weights[e] = g.Entries[entry].LogProbability
	}
	return weights
}

// expect returns the expected count of each entry, and the log weight of the
// corpus. Both are summed in corpus order, which keeps rounding the same.
func (g *Grammar) expect(ctx context.Context, weights func(*chart) []float64) (counts []float64, total float64, err error) {
	type expectation struct {
		entries []int32
		counts  []float64
		total   float64
	}
	work := func(i int) expectation {
		c := g.charts[i]
		v := insideOutside(&c.graph, rtg.LogSum{}, weights(c))
		return expectation{c.entries, v.posteriors(), v.total()}
	}
	counts = make([]float64, len(g.Entries))
	err = parallel.Map(ctx, g.threads, parallel.Range(len(g.charts)), func() func(int) expectation { return work }, func(x expectation) error {
		for e, entry := range x.entries {
			counts[entry] += x.counts[e]
		}
		total += x.total
		return nil
	})
	return counts, total, err
}

// maximise sets each probability to the entry's share of its state's count.
func (g *Grammar) maximise(counts []float64) {
	totals := make([]float64, g.states)
	for i, count := range counts {
		totals[g.Entries[i].state] += count
	}
	for i, count := range counts {
		entry := &g.Entries[i]
		entry.Count, entry.LogProbability = count, math.Inf(-1)
		if count > 0 {
			entry.LogProbability = math.Log(count / totals[entry.state])
		}
	}
}
