package forest

import (
	"errors"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// NoGroup is the group of an edge that uses no stored rules.
const NoGroup = -1

// Node is an input node, translated in one target state.
type Node struct {
	Input tree.NodeID
	State int32 // as the source model numbers states
}

// Edge is one way to translate a node, given translations of its tails.
type Edge struct {
	// Parse is the summed score of the input edges that the match covers.
	Parse float64
	// Group names the rules that match, or is [NoGroup].
	Group int32
	// Step is 0 for an ordinary match, or else the place of a back-off step in
	// its chain, from 1.
	Step int32
}

// Forest is the packed set of derivations of one input. Nodes are in
// topological order, the last is the root, and each is part of some derivation.
// A forest with no nodes has no derivation. A forest does not change once built.
type Forest struct {
	input  *tree.Forest
	graph  rtg.Graph
	nodes  []Node
	edges  []Edge
	argEnd []int32 // per edge, up to the last one that has arguments
	args   []int32

	// A forest that splits another has that one's edges, in place of its own.
	whole   *Forest
	origins []rtg.EdgeID
}

// Input returns the forest that was translated, as the rules saw it.
func (f *Forest) Input() *tree.Forest { return f.input }

// Graph returns the shape of the forest, which must not be changed.
func (f *Forest) Graph() *rtg.Graph { return &f.graph }

// Empty reports whether the forest has no derivation.
func (f *Forest) Empty() bool { return len(f.nodes) == 0 }

// Root returns the root of a forest that is not empty.
func (f *Forest) Root() rtg.NodeID { return rtg.NodeID(len(f.nodes) - 1) }

// Node returns node n.
func (f *Forest) Node(n rtg.NodeID) Node { return f.nodes[n] }

// Edge returns edge e.
func (f *Forest) Edge(e rtg.EdgeID) Edge {
	if f.whole != nil {
		return f.whole.edges[f.origins[e]]
	}
	return f.edges[e]
}

// Args returns what a back-off step noted on edge e, such as the input word to
// copy. The slice must not be changed.
func (f *Forest) Args(e rtg.EdgeID) []int32 {
	if f.whole != nil {
		return f.whole.Args(f.origins[e])
	}
	if int(e) >= len(f.argEnd) {
		return nil
	}
	var first int32
	if e > 0 {
		first = f.argEnd[e-1]
	}
	return f.args[first:f.argEnd[e]]
}

// Builder builds a [Forest] bottom-up.
type Builder struct{ forest Forest }

// NewBuilder starts a forest over the given input, with room for so many edges.
func NewBuilder(input *tree.Forest, edges int) *Builder {
	b := &Builder{Forest{input: input, edges: make([]Edge, 0, edges), nodes: make([]Node, 0, input.Graph().NumNodes())}}
	b.forest.graph.Grow(cap(b.forest.nodes), edges, 2*edges)
	return b
}

// AddEdge adds an edge to the node that the next call of AddNode completes.
func (b *Builder) AddEdge(e Edge, tails []rtg.NodeID, args []int32) {
	f := &b.forest
	if len(args) > 0 {
		for len(f.argEnd) < len(f.edges) {
			f.argEnd = append(f.argEnd, int32(len(f.args)))
		}
		f.args = append(f.args, args...)
		f.argEnd = append(f.argEnd, int32(len(f.args)))
	}
	f.edges = append(f.edges, e)
	f.graph.AddEdge(tails...)
}

// AddNode adds a node that heads the edges added since the last node.
func (b *Builder) AddNode(n Node) rtg.NodeID {
	b.forest.nodes = append(b.forest.nodes, n)
	return b.forest.graph.AddNode()
}

// NumEdges returns the number of edges added so far.
func (b *Builder) NumEdges() int { return len(b.forest.edges) }

// Forest returns the part of what was built that root reaches; a negative root
// gives the forest with no derivation. The builder must not be used again.
func (b *Builder) Forest(root rtg.NodeID) (*Forest, error) {
	f := &b.forest
	if root < 0 {
		return &Forest{input: f.input}, nil
	}
	if int(root) >= len(f.nodes) || !f.graph.Topological() {
		return nil, errors.New("the nodes are not in topological order")
	}
	reached := make([]bool, len(f.nodes))
	reached[root] = true
	for n := root; n >= 0; n-- {
		first, end := f.graph.Edges(n)
		if input := f.nodes[n].Input; first == end || input < 0 || int(input) >= f.input.Graph().NumNodes() {
			return nil, errors.New("a node lacks edges or an input node")
		}
		for e := first; reached[n] && e < end; e++ {
			for _, t := range f.graph.Tails(e) {
				reached[t] = true
			}
		}
	}
	if slices.Contains(reached, false) {
		return f.restrict(reached), nil
	}
	return f, nil
}

// restrict copies the kept nodes, which include all tails of their edges.
func (f *Forest) restrict(keep []bool) *Forest {
	b := NewBuilder(f.input, len(f.edges))
	renamed := make([]rtg.NodeID, len(f.nodes))
	var tails []rtg.NodeID
	for n, node := range f.nodes {
		if !keep[n] {
			continue
		}
		for e, end := f.graph.Edges(rtg.NodeID(n)); e < end; e++ {
			tails = tails[:0]
			for _, t := range f.graph.Tails(e) {
				tails = append(tails, renamed[t])
			}
			b.AddEdge(f.edges[e], tails, f.Args(e))
		}
		renamed[n] = b.AddNode(node)
	}
	return &b.forest
}
