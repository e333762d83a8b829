package transducer

import (
	"errors"
	"fmt"
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// MaxRank is the largest number of target components that a rule may have.
const MaxRank = 8

// maxFeatures bounds the features of one rule; a table may have any number.
const maxFeatures = 10_000

// State is what a rule offers to the rule above it, and what a frontier asks
// for: a name, such as the target root labels, and the number of target
// components. A frontier whose state has no name takes any rule of its rank.
type State struct {
	Name string
	Rank int
}

// Start is the state that the root of the input must reach: any of rank 1. It is
// also the only state of a tree-to-string grammar.
var Start = State{Rank: 1}

// AnyLabel is the label of a source frontier that matches every node. Only ordinary
// rules can use it.
const AnyLabel = ""

// StartTable is the table of the rule that [StartRule] makes.
const StartTable = "start"

// StartRule returns a rule that translates nothing, but has the root of the input
// reach the named state of rank 1 in place of [Start]. A model may have one.
func StartRule(state string) *Rule {
	return &Rule{Table: StartTable, Source: []Item{{Kind: Node, Label: "ROOT"}}, State: state, Target: [][]Item{nil}}
}

// Kind tells the three kinds of [Item] apart.
type Kind uint8

// The kinds of item. Their numbers are part of the model format.
const (
	Node     Kind = iota // an inner node, followed by its Arity children
	Word                 // a word
	Frontier             // a place where another rule attaches
)

// Item is one node of a treelet. Treelets are written flat, in preorder.
type Item struct {
	Kind Kind
	// Label is the category of a node or source frontier, or a word's form.
	Label string
	// Arity is the number of children of a node.
	Arity int

	// State is what a source frontier asks of the rule that attaches there.
	State State

	// Var and Part say what fills a target frontier: component Part of the
	// translation of source frontier Var. Both count from 0, left to right.
	Var, Part int

	// Role is the function of a target node or frontier in its parent, as in
	// [tree.Symbol]. A frontier's role replaces that of the tree put there.
	Role string
	// Factors holds the other attributes of a target word.
	Factors tree.Factors
}

// Feature is a named value. A rule lists only those that are not zero.
type Feature struct {
	Name  string
	Value float64
}

// Rule pairs a source treelet with one or more target components.
type Rule struct {
	// Table is "" for an ordinary rule. Back-off steps keep their lexicons and
	// learned models as rules too, each kind in a table of its own name.
	Table string
	// Source is one treelet, whose root is an inner node or a lone word. A rule
	// for a lone word lets frontiers stand on that word, whose form is its label.
	Source []Item
	// State names the rule's state; the rank is len(Target).
	State string
	// Target holds the components, each a sequence of treelets, words and
	// frontiers. A component may be empty.
	Target   [][]Item
	Features []Feature
}

// Validate reports the first way in which r is not a rule of the formalism.
func (r *Rule) Validate() error {
	if len(r.Source) == 0 || r.Source[0].Kind == Frontier {
		return errors.New("the source must be a word, or a treelet with an inner node at its root")
	}
	if n, ok := countTreelets(r.Source); !ok || n != 1 {
		return errors.New("the source must be exactly one whole treelet")
	}
	if len(r.Target) < 1 || len(r.Target) > MaxRank {
		return fmt.Errorf("found %d target components, want 1 to %d", len(r.Target), MaxRank)
	}
	if err := r.validateLinks(); err != nil {
		return err
	}
	if len(r.Features) > maxFeatures {
		return fmt.Errorf("found a rule with more than %d features, which is the limit", maxFeatures)
	}
	for i, f := range r.Features {
		if f.Name == "" || math.IsNaN(f.Value) || math.IsInf(f.Value, 0) {
			return fmt.Errorf("found feature %s=%v, want a name and a finite number", f.Name, f.Value)
		}
		for _, earlier := range r.Features[:i] {
			if earlier.Name == f.Name {
				return fmt.Errorf("feature %s is given twice", f.Name)
			}
		}
	}
	return nil
}

// validateLinks checks that the target uses each component of each source
// frontier exactly once.
func (r *Rule) validateLinks() error {
	unused := make([]uint, 0, 16) // per source frontier, a bit for each component
	for i := range r.Source {
		if it := &r.Source[i]; it.Kind == Frontier {
			if it.State.Rank < 1 || it.State.Rank > MaxRank {
				return fmt.Errorf("x%d has rank %d, want 1 to %d", len(unused), it.State.Rank, MaxRank)
			}
			unused = append(unused, 1<<it.State.Rank-1)
		}
	}
	for _, component := range r.Target {
		if _, ok := countTreelets(component); !ok {
			return errors.New("a target treelet lacks children")
		}
		for i := range component {
			it := &component[i]
			if it.Kind != Frontier {
				continue
			}
			if it.Var < 0 || it.Var >= len(unused) {
				return fmt.Errorf("the target uses x%d, which the source does not have", it.Var)
			}
			if it.Part < 0 || unused[it.Var]&(1<<it.Part) == 0 {
				return fmt.Errorf("the target uses component %d of x%d twice, or x%[2]d has no such component; copying is not allowed", it.Part, it.Var)
			}
			unused[it.Var] &^= 1 << it.Part
		}
	}
	for v, parts := range unused {
		if parts != 0 {
			return fmt.Errorf("the target must use every component of x%d; deleting is not allowed", v)
		}
	}
	return nil
}

// countTreelets returns how many treelets stand side by side in items, and
// whether the last one is complete.
func countTreelets(items []Item) (n int, complete bool) {
	owed := 0
	for i := range items {
		if owed == 0 {
			n++
		} else {
			owed--
		}
		if it := &items[i]; it.Kind == Node {
			if it.Arity < 0 {
				return n, false
			}
			owed += it.Arity
		}
	}
	return n, owed == 0
}
