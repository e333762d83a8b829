package align

import (
	"context"
	"encoding/gob"
	"io"

	"github.com/coppice-mt/coppice/internal/base/spread"
)

// On a cluster, each task gets the model and the pairs in question, and takes
// every so-manyth batch of them.

type orders struct {
	Parameters *parameters
	Text       *pairs
	Methods    []string
}

var (
	expectJob = spread.NewJob("alignment counts", expectShare)
	decodeJob = spread.NewJob("word links", decodeShare)
)

// shareCounts is what a task returns of an expectation step.
type shareCounts struct {
	Totals *expectations
	Types  []typePair
	Counts []int64
}

func expectShare(ctx context.Context, o *orders, share spread.Share, result io.Writer) error {
	e := newExpectations(o.Text)
	if err := e.expect(ctx, o.Parameters, o.Text, o.Text.numbers(), share); err != nil {
		return err
	}
	counts := shareCounts{Totals: e}
	for link := range e.links.all {
		counts.Types, counts.Counts = append(counts.Types, link.Types), append(counts.Counts, int64(link.Count))
	}
	return gob.NewEncoder(result).Encode(&counts)
}

// expectOnCluster is expect for all shares.
func (e *expectations) expectOnCluster(ctx context.Context, p *parameters, text *pairs, numbers []int32) error {
	return expectJob.Run(ctx, &orders{Parameters: p, Text: text.only(numbers)}, func(results []io.Reader) error {
		for _, result := range results {
			var counts shareCounts
			if err := gob.NewDecoder(result).Decode(&counts); err != nil {
				return err
			}
			e.addTotals(counts.Totals)
			for i, types := range counts.Types {
				e.links.add(linkCount{types, count(counts.Counts[i])})
			}
		}
		return nil
	})
}

func decodeShare(ctx context.Context, o *orders, share spread.Share, result io.Writer) error {
	methods := make([]Method, len(o.Methods))
	for i, name := range o.Methods {
		var err error
		if methods[i], err = ParseMethod(name); err != nil {
			return err
		}
	}
	out := gob.NewEncoder(result)
	return decode(ctx, o.Parameters, o.Text, methods, share, func(links batchLinks) error { return out.Encode(links) })
}

// decodeOnCluster is decode for all shares of some pairs.
func (a *Aligner) decodeOnCluster(ctx context.Context, numbers []int32, methods []Method, emit func(batchLinks) error) error {
	o := orders{Parameters: &a.parameters, Text: a.text.only(numbers)}
	for _, method := range methods {
		o.Methods = append(o.Methods, method.text())
	}
	batches := 0
	for _, err := range a.text.batches(numbers, spread.Whole(1)) {
		if err != nil {
			return err
		}
		batches++
	}
	return decodeJob.Run(ctx, &o, func(results []io.Reader) error { return spread.InTurn(results, batches, emit) })
}
