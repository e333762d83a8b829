package exact

import (
	"iter"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// derivations lists the derivations of the intersection from the best down, as
// derivations of the chart, with their scores. Under a key of the chart, it lists
// only the best derivation of each key.
func (x *intersection) derivations(key kbest.Key) iter.Seq2[kbest.Derivation, float64] {
	return func(yield func(kbest.Derivation, float64) bool) {
		// Every string of the goal starts with <s> and ends with </s>, so it has one item.
		goals := x.itemsOf[len(x.itemsOf)-1]
		if len(goals) == 0 {
			return
		}
		h := hypergraph{intersection: x, nodeOf: map[int32]rtg.NodeID{}}
		goal := h.add(goals[0].item)
		var lister kbest.Lister
		lister.ResetSplit(&h.graph, h.weights, h.key(key), h.origins)
		for rank := 0; ; rank++ {
			score, ok := lister.Score(goal, rank)
			if !ok {
				return
			}
			d := lister.Append(nil, goal, rank)[1:] // the chart lacks the goal's rule
			for i := range d {
				d[i].Edge = h.origins[d[i].Edge]
			}
			if !yield(d, score) {
				return
			}
		}
	}
}

// hypergraph is the part of an intersection that the goal reaches, in the form
// that package kbest reads.
type hypergraph struct {
	*intersection
	graph   rtg.Graph
	weights []kbest.Weight
	origins []rtg.EdgeID         // for each edge, that of the chart
	nodeOf  map[int32]rtg.NodeID // by item
}

func (h *hypergraph) tailsOf(e *edge) []int32 {
	return h.tails[e.tails:][:len(h.relaxation.rules[e.rule].tails)]
}

// add adds an item to the graph, after all the items below it.
func (h *hypergraph) add(item int32) rtg.NodeID {
	if n, known := h.nodeOf[item]; known {
		return n
	}
	last := h.items[item].lastEdge
	for at := last; at != none; at = h.edges[at].previous {
		for _, tail := range h.tailsOf(&h.edges[at]) {
			h.add(tail)
		}
	}
	var tails []rtg.NodeID
	for at := last; at != none; at = h.edges[at].previous {
		e := &h.edges[at]
		tails = tails[:0]
		for _, tail := range h.tailsOf(e) {
			tails = append(tails, h.nodeOf[tail])
		}
		h.graph.AddEdge(tails...)
		step := h.relaxation.rules[e.rule].step
		h.origins = append(h.origins, step.Edge)
		h.weights = append(h.weights, kbest.Weight{Score: e.score, Choices: []kbest.Choice{{ID: step.Choice}}})
	}
	h.nodeOf[item] = h.graph.AddNode()
	return h.nodeOf[item]
}

// key carries a key of the chart over to the graph.
func (h *hypergraph) key(key kbest.Key) kbest.Key {
	if key == nil {
		return nil
	}
	return func(step kbest.Step, tails []int32) int32 {
		step.Edge = h.origins[step.Edge]
		if step == goalStep {
			return tails[0]
		}
		return key(step, tails)
	}
}
