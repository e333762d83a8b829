package forest

import (
	"errors"

	"github.com/coppice-mt/coppice/rtg"
)

// Split returns a forest of the shape g, whose nodes are copies of f's and whose
// edge e is a copy of f's edge origins[e]. This is what intersecting a forest
// with a language model gives: a node for each state that was reached. Each
// derivation of it is one of f, and it need not have them all.
//
// The graph must be in topological order, with a copy of f's root as its last
// node. Neither it nor origins may be changed afterwards, and f must be whole.
func (f *Forest) Split(g *rtg.Graph, origins []rtg.EdgeID) (*Forest, error) {
	if f.whole != nil || len(origins) != g.NumEdges() {
		return nil, errNoSplit
	}
	out := &Forest{input: f.input, graph: *g, whole: f, origins: origins, nodes: make([]Node, g.NumNodes())}
	copied := make([]rtg.NodeID, g.NumNodes()) // per node, that of f
	covered := 0
	for n := range rtg.NodeID(g.NumNodes()) {
		first, end := g.Edges(n)
		if first == end || origins[first] < 0 || int(origins[first]) >= len(f.edges) {
			return nil, errNoSplit
		}
		copied[n] = f.graph.Head(origins[first])
		out.nodes[n], covered = f.nodes[copied[n]], int(end)
		ownFirst, ownEnd := f.graph.Edges(copied[n])
		for e := first; e < end; e++ {
			if origins[e] < ownFirst || origins[e] >= ownEnd || !copies(g.Tails(e), f.graph.Tails(origins[e]), copied[:n]) {
				return nil, errNoSplit
			}
		}
	}
	if covered != len(origins) || len(copied) > 0 && copied[len(copied)-1] != f.Root() {
		return nil, errNoSplit
	}
	return out, nil
}

var errNoSplit = errors.New("the graph does not split the nodes of the forest")

// copies reports whether each tail is an earlier node that copies its original.
func copies(tails, originals, copied []rtg.NodeID) bool {
	if len(tails) != len(originals) {
		return false
	}
	for i, t := range tails {
		if t < 0 || int(t) >= len(copied) || copied[t] != originals[i] {
			return false
		}
	}
	return true
}

// Origins returns, for each edge of a forest that [Forest.Split] made, the edge
// that it copies. It returns nil for a whole forest. The slice must not be changed.
func (f *Forest) Origins() []rtg.EdgeID { return f.origins }

// Whole returns the forest that f was split from, or else f.
func (f *Forest) Whole() *Forest {
	if f.whole != nil {
		return f.whole
	}
	return f
}
