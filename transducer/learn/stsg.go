package learn

import (
	"context"

	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
	"github.com/coppice-mt/coppice/transducer/learn/internal/extract"
)

func init() {
	register("stsg", learner{
		Traits:     Traits{NeedsTrees: true, WritesTrees: true},
		repeatable: true,
		run:        learnSTSG,
	})
}

// learnSTSG finds treelet pairs (Bojar and Čmejrek 2007, section 3.4).
//
// The paper pairs dependency nodes along word links. A phrase has no link of
// its own, so where either tree is a phrase tree, two nodes are paired if
// their words are linked only to each other, and the limit on internal nodes
// applies to words.
func learnSTSG(_ context.Context, j *job) error {
	o := j.options
	config := o.extraction()
	config.Trees, config.Unbinarized = true, true
	config.Words, config.Frontiers = o.TreeletNodes, o.TreeletFrontiers
	j.eachPair(func() pairWorker {
		var dependencies *extract.Treelets
		var phrases *extract.Extractor
		return func(p *Pair, _ int, out *count.Sink) {
			if dependencies == nil {
				dependencies = extract.NewTreelets(o.TreeletNodes, o.TreeletFrontiers, config.States, out)
				phrases = extract.New(config, out)
			}
			// A treelet never ends at an added node, so one binarisation serves.
			if !dependencies.SetPair(j.binarized(p).Best(), p.Target) {
				j.extractPair(phrases, p)
				return
			}
			for _, a := range p.Alignments {
				dependencies.Extract(a.Links, a.Weight)
			}
		}
	})
	return nil
}
