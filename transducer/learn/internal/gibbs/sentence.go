package gibbs

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// sentence is a tree pair with its current segmentation. A bi-treelet goes by
// the source node at its root.
type sentence struct {
	source, target *deptree.Tree
	// toTarget and toSource give each node's aligned counterpart, or None.
	toTarget, toSource []int32
	// free lists the source nodes whose edge may be cut or joined.
	free []int32
	// cut is the paper's is_segmented, per source node. A target node has the
	// value of its counterpart, so the two always agree.
	cut []bool
	// entry is, per cut source node, the bi-treelet that starts there.
	entry []*Entry
	// samples holds cut as it was after each round past the burn-in.
	samples [][]bool
}

// newSentence applies the paper's hard constraints to a pair with one-to-one
// links. An unaligned node is never cut, so no treelet is empty. Aligned nodes
// are always cut if their closest aligned ancestors are not aligned to each
// other, since joining them upwards would tear a treelet apart.
func newSentence(p deptree.Pair) *sentence {
	s := &sentence{
		source: p.Source, target: p.Target,
		toTarget: slices.Repeat([]int32{deptree.None}, p.Source.Len()),
		toSource: slices.Repeat([]int32{deptree.None}, p.Target.Len()),
		cut:      make([]bool, p.Source.Len()),
		entry:    make([]*Entry, p.Source.Len()),
	}
	s.align(p.Source.Root(), p.Target.Root())
	for _, link := range p.Links {
		s.align(link.Source, link.Target)
	}
	for n := range p.Source.Root() {
		if t := s.toTarget[n]; t != deptree.None && s.toTarget[alignedAncestor(s.source, s.toTarget, n)] == alignedAncestor(s.target, s.toSource, t) {
			s.free = append(s.free, n)
		}
	}
	return s
}

func (s *sentence) align(source, target int32) {
	s.toTarget[source], s.toSource[target], s.cut[source] = target, source, true
}

func alignedAncestor(t *deptree.Tree, counterpart []int32, n int32) int32 {
	for n = t.Parent(n); counterpart[n] == deptree.None; {
		n = t.Parent(n)
	}
	return n
}

// above returns the root of the bi-treelet that holds the parent of n.
func (s *sentence) above(n int32) int32 {
	for n = s.source.Parent(n); !s.cut[n]; {
		n = s.source.Parent(n)
	}
	return n
}

// appendSource writes the source side of the bi-treelet at root.
func (s *sentence) appendSource(text []byte, root int32) []byte {
	return s.source.AppendTreelet(text, root, func(n int32) deptree.Part { return partOf(n != root && s.cut[n]) })
}

// appendTarget writes the target side of the bi-treelet at root.
func (s *sentence) appendTarget(text []byte, root int32) []byte {
	top := s.toTarget[root]
	return s.target.AppendTreelet(text, top, func(n int32) deptree.Part { return partOf(n != top && s.targetCut(n)) })
}

// sizes returns the number of nodes on each side of the bi-treelet at root.
func (s *sentence) sizes(root int32) (source, target int) {
	return size(s.source, root, func(n int32) bool { return s.cut[n] }), size(s.target, s.toTarget[root], s.targetCut)
}

func (s *sentence) targetCut(n int32) bool {
	return s.toSource[n] != deptree.None && s.cut[s.toSource[n]]
}

func partOf(cut bool) deptree.Part {
	if cut {
		return deptree.Cut
	}
	return deptree.Internal
}

func size(t *deptree.Tree, root int32, cut func(int32) bool) int {
	n := 1
	for _, c := range t.Children(root) {
		if !cut(c) {
			n += size(t, c, cut)
		}
	}
	return n
}
