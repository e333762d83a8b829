package learn

import (
	"context"
	"math"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// The table and the features that rerank.Model1 reads.
const (
	model1Table    = "model1"
	model1Forward  = "model1_egf"
	model1Backward = "model1_fge"
)

func init() {
	weights := map[string]float64{model1Forward: 0.01, model1Backward: 0.02}
	asked := func(o *Options) bool { return o.PSDIG.Model1 }
	register(model1Table, learner{auxiliary: true, asked: asked, run: learnModel1, finish: finishModel1, weights: weights})
}

// learnModel1 counts word links as rules. A word without a link is paired with
// null: no target word, or the source (null "_").
func learnModel1(_ context.Context, j *job) error {
	null := []transducer.Item{{Label: "null", Arity: 1}, {Kind: transducer.Word, Label: "_"}}
	j.eachPair(func() pairWorker {
		return func(p *Pair, _ int, out *count.Sink) {
			source := p.sourceWords()
			for _, a := range p.Alignments {
				add := func(key []transducer.Item, words ...string) {
					target := make([]transducer.Item, len(words))
					for i, form := range words {
						target[i] = transducer.Item{Kind: transducer.Word, Label: form}
					}
					out.Add(&transducer.Rule{Table: model1Table, Source: key, Target: [][]transducer.Item{target}}, a.Weight, nil)
				}
				linked := newLinkIndex(a.Links, len(source), len(p.Words))
				for i, targets := range linked.targets {
					if len(targets) == 0 {
						add(tables.WordKey(source[i]))
					}
					for _, j := range targets {
						add(tables.WordKey(source[i]), p.Words[j])
					}
				}
				for j, sources := range linked.sources {
					if len(sources) == 0 {
						add(null, p.Words[j])
					}
				}
			}
		}
	})
	return nil
}

func finishModel1(rule *transducer.Rule, seen count.Seen) (keep bool) {
	rule.Features = []transducer.Feature{
		{Name: model1Forward, Value: math.Log(seen.Count / seen.Source)},
		{Name: model1Backward, Value: math.Log(seen.Count / seen.Target)},
	}
	return true
}
