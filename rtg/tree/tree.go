package tree

// HeadRole is the role of the child that holds the head word of a phrase.
const HeadRole = "hd"

// Symbol is what a node of a tree, forest or treelet says about itself.
type Symbol struct {
	// Label is the category of an inner node, or the form of a word.
	Label string
	// Role is the node's function in its parent: a dependency relation,
	// [HeadRole], or "" where the treebank gives none.
	Role string
	// Factors holds the other attributes of a word.
	Factors Factors
	// Word tells a word from an inner node.
	Word bool
	// Added marks an inner node that binarisation made.
	Added bool
}

// Factor returns a word's factor f, or "" if it is unset.
func (s *Symbol) Factor(f Factor) string {
	if f == Form {
		return s.Label
	}
	return s.Factors.Get(f)
}

// Tree is an ordered tree whose leaves are words. The nil tree is the empty
// sentence.
//
// A dependency tree takes the same shape. Each word stands under a preterminal
// that carries its tag; a head with dependents becomes a phrase, labelled with
// the tag plus "P", that holds them and the head's own preterminal in sentence
// order; ROOT is on top. That preterminal has [HeadRole], and each dependent has
// its relation as its role.
type Tree struct {
	Symbol
	Children []*Tree
}

// NewWord returns a leaf.
func NewWord(form string) *Tree { return &Tree{Symbol: Symbol{Label: form, Word: true}} }

// NewNode returns an inner node.
func NewNode(label string, children ...*Tree) *Tree {
	return &Tree{Symbol: Symbol{Label: label}, Children: children}
}

// Leaves returns the words of t from left to right.
func (t *Tree) Leaves() []*Tree { return t.appendLeaves(nil) }

func (t *Tree) appendLeaves(leaves []*Tree) []*Tree {
	if t == nil {
		return leaves
	}
	if t.Word {
		return append(leaves, t)
	}
	for _, c := range t.Children {
		leaves = c.appendLeaves(leaves)
	}
	return leaves
}

// Forest returns the forest that holds t alone.
func (t *Tree) Forest() *Forest {
	var b Builder
	position := 0
	var stack []NodeID
	var add func(t *Tree) NodeID
	add = func(t *Tree) NodeID {
		if t.Word {
			position++
			return b.AddWord(t.Symbol, position-1)
		}
		base := len(stack)
		for _, c := range t.Children {
			child := add(c)
			stack = append(stack, child)
		}
		b.AddEdge(0, stack[base:]...)
		stack = stack[:base]
		return b.AddNode(t.Symbol)
	}
	if t != nil {
		add(t)
	}
	return &b.forest
}
