package gibbs

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Pieces returns the bi-treelets collected from pair i, with their cut edges as
// frontiers, once for each round that they were seen in.
//
// Crossing links give bi-treelets whose cut edges do not pair up: a dependent
// hangs from this bi-treelet in one tree and from another in the other tree.
// Substitution cannot build that, so such bi-treelets are joined into one piece.
func (g *Sampler) Pieces(i int) []deptree.Piece {
	s := g.sentences[i]
	closed := s.closed()
	var pieces []deptree.Piece
	for _, cut := range s.samples {
		var visit func(n int32, piece int)
		visit = func(n int32, piece int) {
			if cut[n] && closed[n] {
				nodes := deptree.NodePair{Source: n, Target: s.toTarget[n]}
				if n != s.source.Root() {
					pieces[piece].Frontiers = append(pieces[piece].Frontiers, nodes)
				}
				piece = len(pieces)
				pieces = append(pieces, deptree.Piece{Root: nodes, Count: 1 / float64(len(s.samples))})
			}
			for _, c := range s.source.Children(n) {
				visit(c, piece)
			}
		}
		visit(s.source.Root(), 0)
	}
	return pieces
}

// closed tells, per source node, whether it is aligned and no link leaves its
// subtree or that of its counterpart.
func (s *sentence) closed() []bool {
	sourceLinks, targetLinks := linksBelow(s.source, s.toTarget), linksBelow(s.target, s.toSource)
	shared := make([]int, s.source.Len())
	for n, t := range s.toTarget {
		var targetPath []int32
		for ; t != deptree.None; t = s.target.Parent(t) {
			targetPath = append(targetPath, t)
		}
		for above := int32(n); above != deptree.None; above = s.source.Parent(above) {
			if slices.Contains(targetPath, s.toTarget[above]) {
				shared[above]++
			}
		}
	}
	closed := make([]bool, s.source.Len())
	for n, t := range s.toTarget {
		closed[n] = t != deptree.None && shared[n] == sourceLinks[n] && shared[n] == targetLinks[t]
	}
	return closed
}

// linksBelow counts the aligned nodes of each subtree.
func linksBelow(t *deptree.Tree, counterpart []int32) []int {
	links := make([]int, t.Len())
	for _, n := range t.Postorder() {
		if counterpart[n] != deptree.None {
			links[n]++
		}
		if n != t.Root() {
			links[t.Parent(n)] += links[n]
		}
	}
	return links
}
