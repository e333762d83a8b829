package rtg

import "slices"

// NodeID names a node of a [Graph]: a state of a grammar.
type NodeID int32

// EdgeID names an edge of a [Graph]: a production of a grammar.
type EdgeID int32

// Graph is the shape of a regular tree grammar with its labels and weights
// left out: a hypergraph in three flat slices. Grammars, input forests and
// translation forests all keep theirs in one, and hold whatever else they know
// in slices indexed by [NodeID] and [EdgeID].
//
// The edges of a node are numbered consecutively. A graph is built node by
// node: first the node's edges, then the node. The zero value is an empty graph.
type Graph struct {
	edgeEnd []EdgeID // per node, one past its last edge
	tailEnd []int32  // per edge, one past its last tail
	tails   []NodeID
}

// AddEdge adds an edge to the node that the next call of AddNode completes.
func (g *Graph) AddEdge(tails ...NodeID) EdgeID {
	g.tails = append(g.tails, tails...)
	g.tailEnd = append(g.tailEnd, int32(len(g.tails)))
	return EdgeID(len(g.tailEnd) - 1)
}

// AddNode adds a node that heads the edges added since the last node.
func (g *Graph) AddNode() NodeID {
	g.edgeEnd = append(g.edgeEnd, EdgeID(len(g.tailEnd)))
	return NodeID(len(g.edgeEnd) - 1)
}

// Grow makes room for so many more nodes, edges and tails.
func (g *Graph) Grow(nodes, edges, tails int) {
	g.edgeEnd = slices.Grow(g.edgeEnd, nodes)
	g.tailEnd = slices.Grow(g.tailEnd, edges)
	g.tails = slices.Grow(g.tails, tails)
}

// NumNodes returns the number of nodes.
func (g *Graph) NumNodes() int { return len(g.edgeEnd) }

// NumEdges returns the number of edges.
func (g *Graph) NumEdges() int { return len(g.tailEnd) }

// Edges returns the half-open range of the edges that n heads.
func (g *Graph) Edges(n NodeID) (first, end EdgeID) {
	if n > 0 {
		first = g.edgeEnd[n-1]
	}
	return first, g.edgeEnd[n]
}

// Tails returns the tails of e, in order. The slice must not be changed.
func (g *Graph) Tails(e EdgeID) []NodeID {
	var first int32
	if e > 0 {
		first = g.tailEnd[e-1]
	}
	end := g.tailEnd[e]
	return g.tails[first:end:end]
}

// Head returns the node that heads e, in time logarithmic in the graph's size.
func (g *Graph) Head(e EdgeID) NodeID {
	n, _ := slices.BinarySearch(g.edgeEnd, e+1)
	return NodeID(n)
}

// Topological reports whether every tail precedes the head of its edge, so
// that one sweep over the nodes visits children before parents.
func (g *Graph) Topological() bool {
	for n := range NodeID(g.NumNodes()) {
		for e, end := g.Edges(n); e < end; e++ {
			for _, t := range g.Tails(e) {
				if t < 0 || t >= n {
					return false
				}
			}
		}
	}
	return true
}
