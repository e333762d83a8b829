package em

import (
	"context"
	"io"

	"github.com/coppice-mt/coppice/internal/base/spread"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// On a cluster no machine keeps the charts. In each round a task builds those of
// its pairs anew, one at a time, and returns the expected count of each edge. These
// are added up in the order of the corpus, so the sums are those of one machine.

// sentPair is a tree pair as the orders hold it.
type sentPair struct {
	Source, Target []deptree.Word
	Links          []align.Link
	// Entries is that of the pair's chart, once the first round has numbered them.
	Entries []int32
}

type orders struct {
	Options Options
	Pairs   []sentPair
	// LogProbabilities has one for each entry. It is empty in the first round.
	LogProbabilities []float64
	// Least, if positive, asks for occurrences in place of counts.
	Least float64
}

// pairResult is what a task finds in one pair.
type pairResult struct {
	States, Texts []string // per edge, in the first round
	Counts        []float64
	Occurrences   []deptree.Occurrence
}

var expectJob = spread.NewJob("expected counts", func(ctx context.Context, o *orders, share spread.Share, result io.Writer) error {
	return spread.Map(ctx, share, len(o.Pairs), result, func(i int) pairResult { return o.work(&o.Pairs[i]) })
})

func (o *orders) work(p *sentPair) (r pairResult) {
	c := buildChart(&deptree.Pair{Source: deptree.New(p.Source), Target: deptree.New(p.Target), Links: p.Links}, o.Options)
	weights := linkWeights(c)
	for e, entry := range p.Entries {
		weights[e] = o.LogProbabilities[entry]
	}
	if o.Least > 0 {
		return pairResult{Occurrences: c.occurrences(weights, o.Least)}
	}
	if len(o.LogProbabilities) == 0 {
		r.States, r.Texts = c.names()
	}
	r.Counts = insideOutside(&c.graph, rtg.LogSum{}, weights).posteriors()
	return r
}

// OccurrencesOnCluster trains as [Train] does, on the cluster of ctx, and returns
// what [Grammar.Occurrences] would for each pair. Least must be positive.
func OccurrencesOnCluster(ctx context.Context, pairs []deptree.Pair, options Options, least float64) ([][]deptree.Occurrence, error) {
	options.Threads = 0 // each task has its own
	o := &orders{Options: options}
	for _, p := range pairs {
		o.Pairs = append(o.Pairs, sentPair{Source: p.Source.Words(), Target: p.Target.Words(), Links: p.Links})
	}
	eachResult := func(use func(p *sentPair, r pairResult)) error {
		return expectJob.Run(ctx, o, func(results []io.Reader) error {
			i := -1
			return spread.InTurn(results, len(pairs), func(r pairResult) error {
				i++
				use(&o.Pairs[i], r)
				return nil
			})
		})
	}
	var g Grammar
	var index entryIndex
	for round := 0; round <= options.Rounds; round++ {
		counts := make([]float64, len(g.Entries))
		err := eachResult(func(p *sentPair, r pairResult) {
			if round == 0 {
				p.Entries = g.enter(&index, r.States, r.Texts)
				counts = append(counts, make([]float64, len(g.Entries)-len(counts))...)
			}
			for e, entry := range p.Entries {
				counts[entry] += r.Counts[e]
			}
		})
		if err != nil {
			return nil, err
		}
		g.maximise(counts)
		o.LogProbabilities = o.LogProbabilities[:0]
		for i := range g.Entries {
			o.LogProbabilities = append(o.LogProbabilities, g.Entries[i].LogProbability)
		}
	}
	o.Least = least
	var found [][]deptree.Occurrence
	err := eachResult(func(_ *sentPair, r pairResult) { found = append(found, r.Occurrences) })
	return found, err
}
