package tables

import (
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// The key of an elementary tree in [Tree] has a node for each of its words, which
// holds the word and then the word's dependents in the tree: the left ones and
// then the right ones, each nearest first. "a house of cards" is
//
//	(* "house" (< "a") (> "of" (> "cards")))
//
// Heads come first so that matching can give up early. An unlexicalised root has
// a frontier, labelled with its tag, in place of the word.

// SideLabels holds the labels of the nodes of dependents.
var SideLabels = [2]string{heads.Left: "<", heads.Right: ">"}

// AppendHead appends the start of the node of a word that has so many dependents
// in the elementary tree.
func AppendHead(key []transducer.Item, label, form string, dependents int) []transducer.Item {
	return append(key, node(label, dependents+1), word(form))
}

// AppendVariableRoot is [AppendHead] for a root that is known only by its tag.
func AppendVariableRoot(key []transducer.Item, tag string, dependents int) []transducer.Item {
	return append(key, node(Any, dependents+1), frontier(tag, 1))
}

// Opened returns the key of the same tree with a slot after each word but the
// root. A slot is a frontier of rank 2, for what is inserted to the left and to the
// right of that word's translation.
func Opened(key []transducer.Item) []transducer.Item {
	opened := append(make([]transducer.Item, 0, len(key)*3/2), key[:2]...)
	for i := 2; i < len(key); i += 2 {
		opened = append(opened, node(key[i].Label, key[i].Arity+1), key[i+1], frontier(Any, 2))
	}
	return opened
}

// Move is how a dependent lands. In [Landing] it is the name of a state.
type Move uint8

// The moves. Jump is added to any of the others.
const (
	Stay    Move = 0 // on its side of the head
	Cross   Move = 2 // to the other side, beyond the dependents from there
	Between Move = 4 // to the other side, while dependents from there still wait
	Jump    Move = 1 // nearer to the head than the dependent that was nearer

	NumMoves = 6
)

// MoveNames holds the name of each move.
var MoveNames = [NumMoves]string{"stay", "stay+jump", "cross", "cross+jump", "between", "between+jump"}

// Side returns where the move takes a dependent from the given side.
func (m Move) Side(from heads.Side) heads.Side {
	if m&^Jump == Stay {
		return from
	}
	return from.Other()
}

// Dependent is the context in which [Landing] predicts a move.
type Dependent struct {
	HeadTag, Label, Role string
	Side                 heads.Side
	// Opposed is set if the head has dependents on the other side too.
	Opposed bool
}

// Coarse returns the context that stands in for d where d was seldom seen.
func (d Dependent) Coarse() Dependent {
	d.HeadTag, d.Label = Any, Any
	return d
}

// Key returns the key of d in [Landing]. The first frontier is the head with what
// has landed so far, and the second the dependent.
func (d Dependent) Key() []transducer.Item {
	company := "alone"
	if d.Opposed {
		company = "opposed"
	}
	return []transducer.Item{
		node(SideLabels[d.Side], 4), role(d.Role), word(company),
		frontier(d.HeadTag, 1), frontier(d.Label, 1),
	}
}

// Target returns the target side of the rule for a move.
func (d Dependent) Target(m Move) [][]transducer.Item {
	head := transducer.Item{Kind: transducer.Frontier, Var: 0, Role: tree.HeadRole}
	dependent := transducer.Item{Kind: transducer.Frontier, Var: 1, Role: d.Role}
	if m.Side(d.Side) == heads.Left {
		return [][]transducer.Item{{dependent, head}}
	}
	return [][]transducer.Item{{head, dependent}}
}

// The features of the rules in [Landing].
const (
	LandingFeature = "landing" // the log probability of the move
	MovedFeature   = "moved"   // 1 unless the dependent just stays
)
