package em

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Step is one treelet pair of a derivation.
type Step struct {
	Text string
	// Source and Target are the words that it covers, from left to right.
	Source, Target []int32
}

// Viterbi returns the likeliest derivation of pair i, top-down: the alignment
// of its two trees.
func (g *Grammar) Viterbi(i int) []Step {
	c := g.charts[i]
	v := insideOutside(&c.graph, rtg.Viterbi{}, g.weights(c))
	var steps []Step
	var visit func(n cellID)
	visit = func(n cellID) {
		e := v.best(n)
		steps = append(steps, Step{g.Entries[c.entries[e]].Text, c.words(n, e, sourceSide), c.words(n, e, targetSide)})
		for _, tail := range c.graph.Tails(e) {
			visit(tail)
		}
	}
	visit(c.root())
	return steps
}

// words returns the internal words of one side of edge e of cell n.
func (c *chart) words(n cellID, e rtg.EdgeID, s side) []int32 {
	t := s.tree(c.pair)
	var words []int32
	var visit func(node int32)
	visit = func(node int32) {
		if node == deptree.None || c.part(e, s, node) != deptree.Internal {
			return
		}
		if node != t.Root() {
			words = append(words, node)
		}
		for _, child := range t.Children(node) {
			visit(child)
		}
	}
	visit(s.node(c.cells[n]))
	slices.Sort(words)
	return words
}
