// Package heads sees the nodes of an input forest as head words with dependents.
//
// A dependency tree marks its heads. In a phrase tree they are guessed from the
// labels, which is enough because learning and decoding guess alike. Nodes that
// binarisation added are looked through, and of several parses of a node the
// one with the best edge is taken.
package heads

import (
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Side is a side of a head.
type Side uint8

// The two sides.
const (
	Left Side = iota
	Right
)

// Other returns the opposite side.
func (s Side) Other() Side { return 1 - s }

// Frame is a node as a head word with its dependents.
type Frame struct {
	// Top is the node itself, and Preterminal its descendant above Word.
	Top, Preterminal, Word tree.NodeID
	// Dependents holds those on each side, the nearest first.
	Dependents [2][]tree.NodeID
	// Parse is the summed score of the edges from Top down to Preterminal, and
	// WordParse that of the last edge, down to Word.
	Parse, WordParse float64
}

// Of returns the frame of a node, and whether it has one. A word or an added node
// has none; nor has a node that joins several roots or has a word beside other
// children.
func Of(f *tree.Forest, n tree.NodeID) (Frame, bool) {
	frame := Frame{Top: n}
	if node := f.Node(n); node.Word || node.Added {
		return frame, false
	}
	children := make([]tree.NodeID, 0, 16)
	for {
		var parse float64
		children, parse = expand(f, children[:0], n)
		if len(children) == 1 && f.Node(children[0]).Word {
			frame.Preterminal = n
			frame.Word = children[0]
			frame.WordParse = parse
			slices.Reverse(frame.Dependents[Left])
			slices.Reverse(frame.Dependents[Right])
			return frame, true
		}
		head := headOf(f, n, children)
		if head < 0 {
			return frame, false
		}
		// Going down, the dependents come from the outside in.
		slices.Reverse(children[head+1:])
		frame.Dependents[Left] = append(frame.Dependents[Left], children[:head]...)
		frame.Dependents[Right] = append(frame.Dependents[Right], children[head+1:]...)
		frame.Parse += parse
		n = children[head]
	}
}

// expand appends the children of n as they were before binarisation, and sums
// the scores of the edges that lead to them.
func expand(f *tree.Forest, children []tree.NodeID, n tree.NodeID) (_ []tree.NodeID, parse float64) {
	e := bestEdge(f, n)
	parse = f.Score(e)
	for _, c := range f.Graph().Tails(e) {
		if !f.Node(c).Added {
			children = append(children, c)
			continue
		}
		var below float64
		children, below = expand(f, children, c)
		parse += below
	}
	return children, parse
}

func bestEdge(f *tree.Forest, n tree.NodeID) rtg.EdgeID {
	best, end := f.Graph().Edges(n)
	for e := best + 1; e < end; e++ {
		if f.Score(e) > f.Score(best) {
			best = e
		}
	}
	return best
}

// headOf returns the index of the head among the children of n, or -1.
func headOf(f *tree.Forest, n tree.NodeID, children []tree.NodeID) int {
	if slices.ContainsFunc(children, func(c tree.NodeID) bool { return f.Node(c).Word }) {
		return -1
	}
	label := f.Node(n).Label
	head := -1
	guess := 0
	for i, c := range children {
		child := f.Node(c)
		if child.Role == tree.HeadRole {
			return i
		}
		if child.Role != "" {
			continue
		}
		// The last noun heads a noun phrase; elsewhere the first candidate wins.
		if fit := likeness(label, child.Label); head < 0 || fit > guess || fit == guess && strings.HasPrefix(child.Label, "NN") {
			head, guess = i, fit
		}
	}
	return head
}

// likeness rates a child as the head of a phrase, by Penn Treebank custom.
func likeness(parent, child string) int {
	switch {
	case parent == "" || child == "":
		return 0
	case parent[0] == 'S' && child == "VP", parent == "PP" && (child == "IN" || child == "TO"):
		return 2
	case parent[0] == child[0]:
		return 1
	}
	return 0
}
