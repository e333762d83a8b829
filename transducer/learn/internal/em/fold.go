package em

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Pieces returns the treelet pairs that pair i is expected to use at least
// least times, in the form that a decoder needs: with an internal node on both
// sides, and every frontier matched. Null treelets are folded into their
// parents, and so are treelet pairs with a bare frontier for one side.
func (g *Grammar) Pieces(i int, least float64) []deptree.Piece {
	c := g.charts[i]
	weights := g.weights(c)
	counts := insideOutside(&c.graph, rtg.LogSum{}, weights).posteriors()
	viterbi := insideOutside(&c.graph, rtg.Viterbi{}, weights)
	var pieces []deptree.Piece
	for n, nodes := range c.cells {
		if nodes.Null() {
			continue
		}
		first := len(pieces)
		for e, end := c.graph.Edges(cellID(n)); e < end; e++ {
			if !c.waits(cellID(n), e) && counts[e] >= least/100 {
				piece := deptree.Piece{Root: nodes, Frontiers: c.appendFolded(nil, e, viterbi), Count: counts[e]}
				pieces = addPiece(pieces, first, piece)
			}
		}
	}
	return slices.DeleteFunc(pieces, func(p deptree.Piece) bool { return p.Count < least })
}

// addPiece adds p to the pieces of its cell, which start at first. Edges that
// differ only in what is folded give the same piece.
func addPiece(pieces []deptree.Piece, first int, p deptree.Piece) []deptree.Piece {
	for i := first; i < len(pieces); i++ {
		if slices.Equal(pieces[i].Frontiers, p.Frontiers) {
			pieces[i].Count += p.Count
			return pieces
		}
	}
	return append(pieces, p)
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
