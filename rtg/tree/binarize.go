package tree

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Binarization says how [Binarize] breaks up a node with three or more children.
type Binarization string

// The binarisations, shown on (X a b c d).
const (
	None  Binarization = "none"  // (X a b c d)
	Left  Binarization = "left"  // (X (X' (X' a b) c) d)
	Right Binarization = "right" // (X a (X' b (X' c d)))
	Head  Binarization = "head"  // the head takes its right sisters first, then its left ones, nearest first
	All   Binarization = "all"   // every binarisation, packed into one forest
)

// widestAll bounds the cubic cost of [All]: a longer run of children sheds its
// first child, as under [Right], until it is this short.
const widestAll = 32

var binarizations = []string{string(None), string(Left), string(Right), string(Head), string(All)}

// ParseBinarization returns the binarisation of the given name.
func ParseBinarization(name string) (Binarization, error) {
	if !slices.Contains(binarizations, name) {
		return "", fmt.Errorf("found binarisation %q, want one of %s", name, strings.Join(binarizations, ", "))
	}
	return Binarization(name), nil
}

// Binarize returns a forest of the same trees in which no edge has more than
// two children. An added node takes its parent's label with one prime, and is
// shared by all edges that have the same run of children under that label. An
// edge's score stays on its topmost binary edge.
//
// [Head] finds a head by its role. Where there is none it takes the last child
// whose label starts like the parent's, or else the last child.
func Binarize(f *Forest, how Binarization) *Forest {
	binarized, _ := BinarizeWithin(f, how, math.MaxInt)
	return binarized
}

// BinarizeWithin is [Binarize] for input of unknown origin. It gives up as soon
// as it has made more than the given number of edges.
func BinarizeWithin(f *Forest, how Binarization, edges int) (binarized *Forest, ok bool) {
	if how == None || how == "" || f.Empty() {
		return f, true
	}
	b := binarizer{how: how}
	b.out.Grow(len(f.nodes)*3/2, len(f.nodes), 2*len(f.nodes))
	if how == All || f.ambiguous() {
		b.shared = map[string]NodeID{}
	}
	renamed := make([]NodeID, len(f.nodes))
	var children []NodeID
	for n := range f.nodes {
		node := &f.nodes[n]
		if node.Word {
			renamed[n] = b.out.AddWord(node.Symbol, int(node.From))
			continue
		}
		b.label, b.primed = node.Label, ""
		for e, end := f.graph.Edges(NodeID(n)); e < end; e++ {
			children = children[:0]
			for _, c := range f.graph.Tails(e) {
				children = append(children, renamed[c])
			}
			b.split(children, b.headOf(children), f.scores[e])
			if b.out.forest.graph.NumEdges()+len(b.pending) > edges {
				return nil, false
			}
		}
		renamed[n] = b.finish(node.Symbol, 0)
	}
	return &b.out.forest, true
}

// ambiguous reports whether any node has a choice of edges.
func (f *Forest) ambiguous() bool {
	for n := range NodeID(len(f.nodes)) {
		if first, end := f.graph.Edges(n); end-first > 1 {
			return true
		}
	}
	return false
}

type binarizer struct {
	how           Binarization
	out           Builder
	label, primed string            // of the node being broken up
	shared        map[string]NodeID // added nodes; nil where none can recur
	key           []byte
	pending       []binaryEdge // a stack of the edges of unfinished nodes
}

// binaryEdge is an edge of at most two children.
type binaryEdge struct {
	children [2]NodeID
	arity    int
	score    float64
}

// split pushes the edges that break up a run of children, whose head is at the
// given index, or outside the run.
func (b *binarizer) split(run []NodeID, head int, score float64) {
	if len(run) <= 2 {
		p := binaryEdge{arity: len(run), score: score}
		copy(p.children[:], run)
		b.pending = append(b.pending, p)
		return
	}
	first, last := 1, 1
	switch {
	case b.how == Left, b.how == Head && head == 0:
		first, last = len(run)-1, len(run)-1
	case b.how == All && len(run) <= widestAll:
		last = len(run) - 1
	}
	for at := first; at <= last; at++ {
		left, right := b.cover(run[:at], head), b.cover(run[at:], head-at)
		b.pending = append(b.pending, binaryEdge{[2]NodeID{left, right}, 2, score})
	}
}

// cover returns the node that stands for a run of children.
func (b *binarizer) cover(run []NodeID, head int) NodeID {
	if len(run) == 1 {
		return run[0]
	}
	if n, ok := b.shared[string(b.keyOf(run, head))]; ok {
		return n
	}
	base := len(b.pending)
	b.split(run, head, 0)
	if b.primed == "" {
		b.primed = b.label + "'"
	}
	symbol := Symbol{Label: b.primed, Added: true}
	if head >= 0 && head < len(run) && b.out.forest.nodes[run[head]].Role == HeadRole {
		symbol.Role = HeadRole
	}
	n := b.finish(symbol, base)
	if b.shared != nil {
		b.shared[string(b.keyOf(run, head))] = n
	}
	return n
}

func (b *binarizer) keyOf(run []NodeID, head int) []byte {
	if b.shared == nil {
		return nil
	}
	if b.how != Head {
		head = 0
	}
	b.key = append(append(b.key[:0], b.label...), 0)
	b.key = binary.AppendVarint(b.key, int64(head))
	for _, c := range run {
		b.key = binary.AppendUvarint(b.key, uint64(c))
	}
	return b.key
}

// finish pops the edges above base and makes them a node.
func (b *binarizer) finish(s Symbol, base int) NodeID {
	for i := base; i < len(b.pending); i++ {
		p := &b.pending[i]
		b.out.AddEdge(p.score, p.children[:p.arity]...)
	}
	b.pending = b.pending[:base]
	return b.out.AddNode(s)
}

func (b *binarizer) headOf(children []NodeID) int {
	head := len(children) - 1
	for i, c := range children {
		child := &b.out.forest.nodes[c]
		if child.Role == HeadRole {
			return i
		}
		if child.Label != "" && b.label != "" && child.Label[0] == b.label[0] {
			head = i
		}
	}
	return head
}
