// Package deptree is the flat view of dependency trees that the EM and Gibbs
// learners work on: one node per word, and a technical root above them.
package deptree

import "github.com/coppice-mt/coppice/transducer/align"

// None stands for no node: the parent of the root, or the null side of a pair.
const None int32 = -1

// Word is a node of a [Tree].
type Word struct {
	Label    string
	Relation string
	// Head is the position of the word's parent, or None if that is the root.
	Head int32
}

// Tree is a dependency tree. Node i is word i, and the technical root comes
// after the last word.
type Tree struct {
	words     []Word
	children  [][]int32
	postorder []int32
}

// New returns the tree over the given words, whose heads must form no cycle.
func New(words []Word) *Tree {
	t := &Tree{words: words, children: make([][]int32, len(words)+1)}
	for n := range t.Root() {
		t.children[t.Parent(n)] = append(t.children[t.Parent(n)], n)
	}
	t.postorder = t.appendPostorder(make([]int32, 0, t.Len()), t.Root())
	return t
}

func (t *Tree) appendPostorder(order []int32, n int32) []int32 {
	for _, c := range t.children[n] {
		order = t.appendPostorder(order, c)
	}
	return append(order, n)
}

// Len returns the number of nodes, the root included.
func (t *Tree) Len() int { return len(t.words) + 1 }

// Root returns the technical root.
func (t *Tree) Root() int32 { return int32(len(t.words)) }

// Word returns node n, which must not be the root.
func (t *Tree) Word(n int32) Word { return t.words[n] }

// Parent returns the parent of n, which is None for the root.
func (t *Tree) Parent(n int32) int32 {
	switch {
	case n == t.Root():
		return None
	case t.words[n].Head == None:
		return t.Root()
	}
	return t.words[n].Head
}

// Children returns the dependents of n from left to right.
func (t *Tree) Children(n int32) []int32 { return t.children[n] }

// Postorder returns every node, each after all of its dependents.
func (t *Tree) Postorder() []int32 { return t.postorder }

// Pair is a tree, its translation, and the links between their words.
type Pair struct {
	Source, Target *Tree
	Links          []align.Link
}

// NodePair is a source node and a target node. One of them may be None.
type NodePair struct{ Source, Target int32 }

// Null reports whether one side of p is None.
func (p NodePair) Null() bool { return p.Source == None || p.Target == None }

// Occurrence is a treelet pair that a decoder can use, given by its place in a
// [Pair]: all that lies at or below Root but not at or below a frontier.
type Occurrence struct {
	Root      NodePair
	Frontiers []NodePair
	// Governed lists the frontiers whose formeme the occurrence decides.
	Governed []NodePair
	// Count is how often the occurrence is expected to be used there, at most 1.
	Count float64
}

// Words returns the words from which [New] makes the same tree.
func (t *Tree) Words() []Word { return t.words }
