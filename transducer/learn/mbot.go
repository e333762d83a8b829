package learn

import (
	"context"

	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
	"github.com/coppice-mt/coppice/transducer/learn/internal/extract"
)

func init() {
	register("mbot", learner{
		Traits:     Traits{WritesTrees: true},
		repeatable: true,
		run:        learnMBOT,
	})
}

// learnMBOT finds rules whose target may be discontiguous (Maletti 2011): a
// sequence of treelets or, where the target is plain text, of strings.
func learnMBOT(_ context.Context, j *job) error {
	config := j.options.extraction()
	config.Rank = j.options.MaxRank
	withTrees := config
	withTrees.Trees = true
	j.eachPair(func() pairWorker {
		var text, trees *extract.Extractor
		return func(p *Pair, _ int, out *count.Sink) {
			if text == nil {
				text, trees = extract.New(config, out), extract.New(withTrees, out)
			}
			if p.Target == nil {
				j.extractPair(text, p)
			} else {
				j.extractPair(trees, p)
			}
		}
	})
	return nil
}
