package em

import (
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

type cellID = rtg.NodeID

// chart holds the derivations of one tree pair. Its last cell pairs the roots.
// An edge needs no record of its treelets: they are what lies between its cell
// and its tails.
type chart struct {
	pair  *deptree.Pair
	graph rtg.Graph
	cells []deptree.NodePair
	// kept is, per edge, the number of word links inside the treelet pair.
	kept []float64
	// entries is, per edge, the treelet pair's place in the grammar.
	entries []int32
}

func (c *chart) root() cellID { return cellID(len(c.cells) - 1) }

func (c *chart) addEdge(kept int, tails []cellID) {
	c.graph.AddEdge(tails...)
	c.kept = append(c.kept, float64(kept))
}

func (c *chart) addCell(nodes deptree.NodePair) cellID {
	c.cells = append(c.cells, nodes)
	return c.graph.AddNode()
}

// pruned returns the chart without the edges that lie only in derivations that
// keep over slack links fewer than the best one does.
func (c *chart) pruned(slack int) *chart {
	v := insideOutside(&c.graph, rtg.Viterbi{}, c.kept)
	threshold := v.inside[c.root()] - float64(slack)
	out := &chart{pair: c.pair}
	renamed := make([]cellID, len(c.cells))
	var tails []cellID
	for n := range cellID(len(c.cells)) {
		if v.outside[n]+v.inside[n] < threshold {
			continue
		}
		for e, end := c.graph.Edges(n); e < end; e++ {
			if v.outside[n]+v.below(e) < threshold {
				continue
			}
			tails = tails[:0]
			for _, t := range c.graph.Tails(e) {
				tails = append(tails, renamed[t])
			}
			out.addEdge(int(c.kept[e]), tails)
		}
		renamed[n] = out.addCell(c.cells[n])
	}
	return out
}

// side picks the source or the target half of a chart.
type side bool

const (
	sourceSide side = false
	targetSide side = true
)

func (s side) tree(p *deptree.Pair) *deptree.Tree {
	if s == sourceSide {
		return p.Source
	}
	return p.Target
}

func (s side) node(p deptree.NodePair) int32 {
	if s == sourceSide {
		return p.Source
	}
	return p.Target
}

// null returns the pair of node n on this side and nothing on the other.
func (s side) null(n int32) deptree.NodePair {
	if s == sourceSide {
		return deptree.NodePair{Source: n, Target: deptree.None}
	}
	return deptree.NodePair{Source: deptree.None, Target: n}
}

// part tells what node n is to one side of edge e, if its parent is internal.
func (c *chart) part(e rtg.EdgeID, s side, n int32) deptree.Part {
	for i, tail := range c.graph.Tails(e) {
		if s.node(c.cells[tail]) == n {
			return deptree.Part(i)
		}
	}
	return deptree.Internal
}

// appendText writes the treelet pair of edge e of cell n. Matched frontiers
// have the same number, and a null treelet is a dash.
func (c *chart) appendText(text []byte, n cellID, e rtg.EdgeID) []byte {
	return c.appendSides(text, n, " ||| ", func(text []byte, s side, root int32) []byte {
		return s.tree(c.pair).AppendTreelet(text, root, func(n int32) deptree.Part { return c.part(e, s, n) })
	})
}

// appendState writes the state of cell n.
func (c *chart) appendState(text []byte, n cellID) []byte {
	return c.appendSides(text, n, " ", func(text []byte, s side, root int32) []byte {
		return s.tree(c.pair).AppendRelation(text, root)
	})
}

func (c *chart) appendSides(text []byte, n cellID, between string, appendSide func([]byte, side, int32) []byte) []byte {
	for _, s := range []side{sourceSide, targetSide} {
		if s.tree(c.pair) == nil {
			break
		}
		if s == targetSide {
			text = append(text, between...)
		}
		if root := s.node(c.cells[n]); root == deptree.None {
			text = append(text, '-')
		} else {
			text = appendSide(text, s, root)
		}
	}
	return text
}
