package learn

import (
	"context"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
	"github.com/coppice-mt/coppice/transducer/learn/internal/extract"
)

func init() {
	register("ghkm", learner{
		Traits:     Traits{SuitsWordModels: true},
		prefer:     preferSmallRules,
		repeatable: true,
		run:        learnGHKM,
	})
}

// preferSmallRules asks for small rules from every binarisation, which fit more
// sentences than large rules from one.
func preferSmallRules(o *Options) {
	o.Binarize = tree.All
	o.Compose, o.MaxFrontiers = 3, 2
	o.MinPosterior = 0.2
}

// learnGHKM finds tree-to-string rules: minimal (Galley et al. 2004) and
// composed (Galley et al. 2006), from trees or forests (Mi and Huang 2008). Of
// a target tree it takes only the words.
func learnGHKM(_ context.Context, j *job) error {
	j.eachPair(func() pairWorker {
		var x *extract.Extractor
		return func(p *Pair, _ int, out *count.Sink) {
			if x == nil {
				x = extract.New(j.options.extraction(), out)
			}
			j.extractPair(x, p)
		}
	})
	return nil
}

// extractPair runs an extractor over each alignment of a pair.
func (j *job) extractPair(x *extract.Extractor, p *Pair) {
	x.SetPair(j.binarized(p), p.Target, p.Words)
	for _, a := range p.Alignments {
		x.Extract(a.Links, a.Weight)
	}
}
