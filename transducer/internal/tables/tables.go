// Package tables is the contract between the back-off steps and their learners:
// the names of the tables, and the source treelets that serve as keys in them.
package tables

import (
	"cmp"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// The tables. Each is filled by the learner of the same name.
const (
	Word    = "word"    // translations of single words, by form
	Lemma   = "lemma"   // the same, by lemma
	Order   = "order"   // whether two sisters swap
	Label   = "label"   // the target label and role of a source node
	Tree    = "tree"    // elementary trees
	Landing = "landing" // where a dependent lands
)

// The learners of Ding and Palmer, which fill [Tree] in place of its own.
const (
	Exhaustive = "psdig"
	NGram      = "psdig-ngram"
)

// Any stands in a key for a label that does not matter.
const Any = "*"

func node(label string, arity int) transducer.Item {
	return transducer.Item{Kind: transducer.Node, Label: label, Arity: arity}
}

func word(label string) transducer.Item { return transducer.Item{Kind: transducer.Word, Label: label} }

// role is a role as a word of a key, which must not be empty.
func role(name string) transducer.Item { return word(cmp.Or(name, "_")) }

func frontier(label string, rank int) transducer.Item {
	return transducer.Item{Kind: transducer.Frontier, Label: label, State: transducer.State{Rank: rank}}
}

// WordKey is the key of a form in [Word], or of a lemma in [Lemma]. It has no
// tag, so that a word is found whatever the tagger made of it.
func WordKey(text string) []transducer.Item { return []transducer.Item{node(Any, 1), word(text)} }

// LabelKey is the key of a source node in [Label].
func LabelKey(n *tree.Symbol) []transducer.Item {
	return []transducer.Item{node(n.Label, 1), role(n.Role)}
}

// Sisters is the context in which [Order] predicts a swap. It holds all that
// shapes the target treelet, so a stored rule can be used as it is.
type Sisters struct {
	Parent        string
	Added         bool // binarisation made the parent
	Labels, Roles [2]string
}

// NewSisters returns the context of the two children of a node.
func NewSisters(parent, left, right *tree.Node) Sisters {
	return Sisters{parent.Label, parent.Added, [2]string{left.Label, right.Label}, [2]string{left.Role, right.Role}}
}

// Coarse returns the context that stands in for s where s was never seen.
func (s Sisters) Coarse() Sisters {
	s.Labels = [2]string{Any, Any}
	return s
}

// Key returns the key of s in [Order].
func (s Sisters) Key() []transducer.Item {
	kind := "real"
	if s.Added {
		kind = "added"
	}
	return []transducer.Item{
		node(s.Parent, 5), word(kind),
		role(s.Roles[0]), frontier(s.Labels[0], 1), role(s.Roles[1]), frontier(s.Labels[1], 1),
	}
}

// Target returns the target treelet that joins the sisters under their parent.
func (s Sisters) Target(swapped bool) [][]transducer.Item {
	items := []transducer.Item{
		node(s.Parent, 2),
		{Kind: transducer.Frontier, Var: 0, Role: s.Roles[0]},
		{Kind: transducer.Frontier, Var: 1, Role: s.Roles[1]},
	}
	if swapped {
		items[1], items[2] = items[2], items[1]
	}
	if s.Added {
		items = items[1:]
	}
	return [][]transducer.Item{items}
}

// The features of the rules in [Order] and [Label].
const (
	OrderFeature = "order" // the log probability of the order
	SwapFeature  = "swap"  // 1 if it is not that of the source
	LabelFeature = "label" // the log probability of the label and role
)
