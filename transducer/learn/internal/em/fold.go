package em

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Occurrences returns the treelet pairs that pair i is expected to use at least
// least times, in the form that a decoder needs: with an internal node on both
// sides, and every frontier matched. Null treelets are folded into their
// parents, and so are treelet pairs with a bare frontier for one side.
func (g *Grammar) Occurrences(i int, least float64) []deptree.Occurrence {
	return g.charts[i].occurrences(g.weights(g.charts[i]), least)
}

func (c *chart) occurrences(weights []float64, least float64) []deptree.Occurrence {
	counts := insideOutside(&c.graph, rtg.LogSum{}, weights).posteriors()
	viterbi := insideOutside(&c.graph, rtg.Viterbi{}, weights)
	var occurrences []deptree.Occurrence
	for n, nodes := range c.cells {
		if nodes.Null() {
			continue
		}
		first := len(occurrences)
		for e, end := c.graph.Edges(cellID(n)); e < end; e++ {
			if !c.waits(cellID(n), e) && counts[e] >= least/100 {
				occurrence := deptree.Occurrence{Root: nodes, Frontiers: c.appendFolded(nil, e, viterbi), Count: counts[e]}
				occurrences = addOccurrence(occurrences, first, occurrence)
			}
		}
	}
	return slices.DeleteFunc(occurrences, func(p deptree.Occurrence) bool { return p.Count < least })
}

// addOccurrence adds p to the occurrences of its cell, which start at first. Edges that
// differ only in what is folded give the same occurrence.
func addOccurrence(occurrences []deptree.Occurrence, first int, p deptree.Occurrence) []deptree.Occurrence {
	for i := first; i < len(occurrences); i++ {
		if slices.Equal(occurrences[i].Frontiers, p.Frontiers) {
			occurrences[i].Count += p.Count
			return occurrences
		}
	}
	return append(occurrences, p)
}

// waits reports whether one side of edge e of cell n is a bare frontier.
func (c *chart) waits(n cellID, e rtg.EdgeID) bool {
	nodes := c.cells[n]
	return c.part(e, sourceSide, nodes.Source) != deptree.Internal || c.part(e, targetSide, nodes.Target) != deptree.Internal
}

// appendFolded lists the frontiers that edge e has after folding. A null cell
// leaves none. Below any other tail, folding follows the likeliest derivation
// for as long as one of its sides waits.
func (c *chart) appendFolded(frontiers []deptree.NodePair, e rtg.EdgeID, viterbi *values) []deptree.NodePair {
	for _, tail := range c.graph.Tails(e) {
		if c.cells[tail].Null() {
			continue
		}
		if next := viterbi.best(tail); c.waits(tail, next) {
			frontiers = c.appendFolded(frontiers, next, viterbi)
		} else {
			frontiers = append(frontiers, c.cells[tail])
		}
	}
	return frontiers
}
