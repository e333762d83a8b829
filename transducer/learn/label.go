package learn

import (
	"context"
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() { register(tables.Label, learner{auxiliary: true, run: learnLabels, finish: finishLabel}) }

// learnLabels pairs the labels and roles of the nodes that linked words head: the
// preterminals with each other, and the phrases. It needs target trees.
func learnLabels(_ context.Context, j *job) error {
	j.eachPair(func() pairWorker {
		return func(p *Pair, _ int, out *count.Sink) {
			target := newTargetSide(p).tree
			if target == nil {
				return
			}
			source, ok := heads.NewSentence(p.Source)
			if !ok {
				return
			}
			for _, a := range p.Alignments {
				for _, link := range a.Links {
					addLabels(out, &source.Words[link.Source], &target.Words[link.Target], a.Weight)
				}
			}
		}
	})
	return nil
}

func addLabels(out *count.Sink, source, target *heads.Word, weight float64) {
	if (source.Head < 0) != (target.Head < 0) {
		return // a root stays one
	}
	add := func(n *tree.Node, label, role string) {
		rule := transducer.Rule{Table: tables.Label, Source: tables.LabelKey(&n.Symbol), Target: [][]transducer.Item{{{Label: label, Role: role}}}}
		out.Add(&rule, weight, nil)
	}
	role := target.Phrase.Role
	if source.Phrase == source.Tag {
		add(source.Tag, target.Tag.Label, role)
		return
	}
	add(source.Tag, target.Tag.Label, "")
	switch {
	case role != "":
		add(source.Phrase, target.Tag.Label+"P", role)
	case target.Phrase != target.Tag:
		add(source.Phrase, target.Phrase.Label, role)
	}
}

// rarestLabel is the least probability worth storing: only the likeliest is used.
const rarestLabel = 0.05

func finishLabel(rule *transducer.Rule, seen count.Seen) (keep bool) {
	p := seen.Count / seen.Source
	rule.Features = []transducer.Feature{{Name: tables.LabelFeature, Value: math.Log(p)}}
	return p >= rarestLabel
}
