package learn

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/gibbs"
)

func init() {
	register("gibbs", learner{
		Traits: Traits{NeedsTrees: true, NeedsDependencies: true, NeedsWholeCorpus: true, WritesTrees: true},
		run:    learnGibbs,
	})
}

// GibbsOptions holds the settings of the gibbs learner.
type GibbsOptions struct {
	// Rounds is the number of passes over the corpus. Nothing is collected in
	// the first BurnIn of them.
	Rounds int `toml:"rounds"`
	BurnIn int `toml:"burn_in"`
	// Alpha is the strength of the prior.
	Alpha float64 `toml:"alpha"`
	// Continuation is the prior probability that a treelet has one more node.
	Continuation float64 `toml:"continuation"`
	// Next is the probability that the corpus has one more bi-treelet.
	Next float64 `toml:"next"`
	// Temperature above 1 makes the segmentations more varied.
	Temperature float64 `toml:"temperature"`
	Seed        int64   `toml:"seed"`
	// Interleave splits each word in two nodes: its formeme, which is the factor
	// xpos, and below that its form, which in a deep tree is the lemma.
	Interleave bool `toml:"interleave"`
}

// gibbsDefaults are the paper's.
var gibbsDefaults = GibbsOptions{Rounds: 10, BurnIn: 5, Alpha: 0.1, Continuation: 0.5, Next: 0.99, Temperature: 1, Seed: 1}

func (o *GibbsOptions) validate() error {
	if o.BurnIn < 0 || o.BurnIn >= o.Rounds {
		return fmt.Errorf("found a gibbs burn-in of %d and %d rounds, want a burn-in from 0 to one less than the rounds", o.BurnIn, o.Rounds)
	}
	for _, n := range []struct {
		name         string
		value, limit float64
	}{{"alpha", o.Alpha, math.Inf(1)}, {"temperature", o.Temperature, math.Inf(1)}, {"continuation", o.Continuation, 1}, {"next", o.Next, 1}} {
		if !(n.value > 0 && n.value < n.limit) {
			return fmt.Errorf("found gibbs %s %v, want a number above 0 and below %v", n.name, n.value, n.limit)
		}
	}
	return nil
}

// learnGibbs samples segmentations into bi-treelets (Mareček and Žabokrtský
// 2016). A rule's count is its mean count over the rounds after the burn-in.
func learnGibbs(ctx context.Context, j *job) error {
	pairs, sampler, err := sampleGibbs(ctx, j.corpus, &j.options.Gibbs)
	if err != nil {
		return err
	}
	j.addOccurrences(pairs, j.options.Gibbs.Interleave, sampler.Occurrences)
	return nil
}

func sampleGibbs(ctx context.Context, corpus Corpus, o *GibbsOptions) ([]deptree.Pair, *gibbs.Sampler, error) {
	formemes := false
	pairs, err := readDependencies(ctx, corpus, func(d *tree.Dependency) string {
		if !o.Interleave {
			return "" // the paper's nodes have one attribute
		}
		formeme := d.Word.Factor(tree.FineTag)
		formemes = formemes || formeme != ""
		return formeme
	})
	if err != nil {
		return nil, nil, err
	}
	if o.Interleave && !formemes && len(pairs) > 0 {
		return nil, nil, errors.New("found no formemes to interleave, want the t-layer of Treex, or CoNLL-U that has them as XPOS")
	}
	sampler, err := gibbs.Sample(ctx, pairs, gibbs.Options{
		Rounds: o.Rounds, BurnIn: o.BurnIn, Alpha: o.Alpha, Continuation: o.Continuation, Next: o.Next,
		Temperature: o.Temperature, Seed: uint64(o.Seed), Interleave: o.Interleave,
	})
	return pairs, sampler, err
}
