package tuning

import (
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rerank/tune"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// chartForest presents a chart as a [tune.Forest], in which an edge has no choices.
//
// An edge of the chart that has several rules gets one more tail, before the others:
// a node with an edge for each rule. A line search then finds the envelope of those
// rules once, and does not multiply each of them with the tails.
type chartForest struct {
	judge *judge
	graph rtg.Graph
	// steps holds the step of each edge. An edge that leaves the choice to its first
	// tail has the rule transducer.NoRule.
	steps []kbest.Step

	values     []transducer.Value
	derivation kbest.Derivation
}

func newChartForest(j *judge) *chartForest {
	f, g := &chartForest{judge: j}, j.chart.Forest().Graph()
	weights := j.chart.RuleWeights()
	renamed, choosers := make([]rtg.NodeID, g.NumNodes()), make([]rtg.NodeID, g.NumEdges())
	var tails []rtg.NodeID
	for n := range rtg.NodeID(g.NumNodes()) {
		first, end := g.Edges(n)
		for e := first; e < end; e++ {
			if choices := weights[e].Choices; len(choices) != 1 {
				for _, choice := range choices {
					f.addEdge(kbest.Step{Edge: e, Choice: choice.ID}, nil)
				}
				choosers[e] = f.graph.AddNode()
			}
		}
		for e := first; e < end; e++ {
			step := kbest.Step{Edge: e, Choice: transducer.NoRule}
			tails = tails[:0]
			if len(weights[e].Choices) == 1 {
				step.Choice = weights[e].Choices[0].ID
			} else {
				tails = append(tails, choosers[e])
			}
			for _, t := range g.Tails(e) {
				tails = append(tails, renamed[t])
			}
			f.addEdge(step, tails)
		}
		renamed[n] = f.graph.AddNode()
	}
	return f
}

func (f *chartForest) addEdge(step kbest.Step, tails []rtg.NodeID) {
	f.graph.AddEdge(tails...)
	f.steps = append(f.steps, step)
}

func (f *chartForest) Graph() *rtg.Graph { return &f.graph }

func (f *chartForest) AppendFeatures(features []tune.Feature, e rtg.EdgeID) []tune.Feature {
	if f.steps[e].Choice == transducer.NoRule {
		return features
	}
	f.values = f.judge.chart.AppendFeatures(f.values[:0], f.steps[e])
	return appendFeatures(features, f.values)
}

func (f *chartForest) Stats(derivation []rtg.EdgeID) metric.BLEUStats {
	f.derivation = f.derivation[:0]
	for _, e := range derivation {
		if f.steps[e].Choice != transducer.NoRule {
			f.derivation = append(f.derivation, f.steps[e])
		}
	}
	return f.judge.stats(f.judge.chart.Words(f.derivation))
}

func appendFeatures(features []tune.Feature, values []transducer.Value) []tune.Feature {
	for _, v := range values {
		features = append(features, tune.Feature{ID: v.Feature, Value: v.Value})
	}
	return features
}
