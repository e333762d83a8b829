package tree

import (
	"errors"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// NodeID names a node of a [Forest].
type NodeID = rtg.NodeID

// Node is a node of a [Forest].
type Node struct {
	Symbol
	// From and To are the half-open range of word positions that the node
	// covers. Where its trees disagree, the first edge decides.
	From, To int32
}

// Forest is an acyclic packed forest of ordered trees. Nodes are in
// topological order and the last one is the root. A word has no edges; an inner
// node has one edge for each list of children that it can take. A forest with no
// nodes is the empty sentence.
//
// Where the trees differ in their root label, the root is an added node with an
// empty label and one unary edge to each real root.
//
// A forest does not change once it is built.
type Forest struct {
	graph  rtg.Graph
	nodes  []Node
	scores []float64
}

// Graph returns the shape of the forest, which must not be changed.
func (f *Forest) Graph() *rtg.Graph { return &f.graph }

// Empty reports whether f is the empty sentence.
func (f *Forest) Empty() bool { return len(f.nodes) == 0 }

// Root returns the root of a forest that is not empty.
func (f *Forest) Root() NodeID { return NodeID(len(f.nodes) - 1) }

// Node returns node n, which must not be changed.
func (f *Forest) Node(n NodeID) *Node { return &f.nodes[n] }

// Score returns the parser's score of edge e, a natural logarithm.
func (f *Forest) Score(e rtg.EdgeID) float64 { return f.scores[e] }

// Best returns the tree with the highest score; earlier edges win ties.
func (f *Forest) Best() *Tree {
	if f.Empty() {
		return nil
	}
	inside := make([]float64, len(f.nodes))
	choice := make([]rtg.EdgeID, len(f.nodes))
	for n := range NodeID(len(f.nodes)) {
		first, end := f.graph.Edges(n)
		for e := first; e < end; e++ {
			score := f.scores[e]
			for _, t := range f.graph.Tails(e) {
				score += inside[t]
			}
			if e == first || score > inside[n] {
				inside[n], choice[n] = score, e
			}
		}
	}
	var unpack func(n NodeID) *Tree
	unpack = func(n NodeID) *Tree {
		t := &Tree{Symbol: f.nodes[n].Symbol}
		if !t.Word {
			for _, c := range f.graph.Tails(choice[n]) {
				t.Children = append(t.Children, unpack(c))
			}
		}
		return t
	}
	t := unpack(f.Root())
	if t.Added && t.Label == "" {
		return t.Children[0]
	}
	return t
}

// MapWords returns a copy of f in which change has been applied to each word.
// It is given the word's position too.
func (f *Forest) MapWords(change func(word *Symbol, position int)) *Forest {
	out := &Forest{graph: f.graph, nodes: slices.Clone(f.nodes), scores: f.scores}
	for i := range out.nodes {
		if n := &out.nodes[i]; n.Word {
			change(&n.Symbol, int(n.From))
		}
	}
	return out
}

// Builder builds a [Forest] bottom-up. The zero value is ready for use.
type Builder struct {
	forest Forest
	err    error
}

// Grow makes room for so many more nodes, edges and children.
func (b *Builder) Grow(nodes, edges, children int) {
	b.forest.graph.Grow(nodes, edges, children)
	b.forest.nodes = slices.Grow(b.forest.nodes, nodes)
	b.forest.scores = slices.Grow(b.forest.scores, edges)
}

// AddWord adds the word at the given position of the sentence.
func (b *Builder) AddWord(s Symbol, position int) NodeID {
	s.Word = true
	b.forest.nodes = append(b.forest.nodes, Node{s, int32(position), int32(position + 1)})
	n := b.forest.graph.AddNode()
	if first, end := b.forest.graph.Edges(n); first != end {
		b.err = fmt.Errorf("word %q has children", s.Label)
	}
	return n
}

// AddEdge adds a list of children, all added before, to the node that the next
// call of AddNode completes.
func (b *Builder) AddEdge(score float64, children ...NodeID) {
	for _, c := range children {
		if c < 0 || int(c) >= len(b.forest.nodes) {
			b.err = errors.New("a child does not precede its parent")
		}
	}
	b.forest.graph.AddEdge(children...)
	b.forest.scores = append(b.forest.scores, score)
}

// AddNode adds an inner node with the edges added since the last node.
func (b *Builder) AddNode(s Symbol) NodeID {
	f := &b.forest
	n := f.graph.AddNode()
	node := Node{Symbol: s}
	if first, end := f.graph.Edges(n); first == end {
		b.err = fmt.Errorf("node %q has no edge", s.Label)
	} else if children := f.graph.Tails(first); b.err == nil && len(children) > 0 {
		node.From, node.To = f.nodes[children[0]].From, f.nodes[children[len(children)-1]].To
	}
	f.nodes = append(f.nodes, node)
	return n
}

// Forest returns the finished forest, whose root is the node added last. The
// builder must not be used again.
func (b *Builder) Forest() (*Forest, error) {
	if b.err != nil {
		return nil, b.err
	}
	return &b.forest, nil
}
