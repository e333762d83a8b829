package backoff

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

// This file makes the rules that keep a node of the input with all its children,
// and asks the learned models for their order and their labels.

const (
	orderWeight = 0.15
	swapWeight  = -0.1
	labelWeight = 0.02
)

// lookup returns the one group of a key, or [forest.NoGroup].
func lookup(m *transducer.Model, table string, key []transducer.Item) int32 {
	if first, end := m.Lookup(table, key); first < end {
		return first
	}
	return forest.NoGroup
}

// find is lookup for a group that is to be used as it is. A table from a file may
// hold rules of other ranks than the key's, and those are passed over.
func find(s *transducer.Site, table string, key []transducer.Item) int32 {
	for group, end := s.Model().Lookup(table, key); group < end; group++ {
		if s.Fits(group, key) {
			return group
		}
	}
	return forest.NoGroup
}

// findOrder returns the group that orders the children of an input edge, if any
// does, and whether it was learned for just their labels.
func findOrder(s *transducer.Site, e rtg.EdgeID) (group int32, exact bool) {
	input := s.Input()
	children := input.Graph().Tails(e)
	if len(children) != 2 {
		return forest.NoGroup, false
	}
	sisters := tables.NewSisters(input.Node(s.Node()), input.Node(children[0]), input.Node(children[1]))
	if group := find(s, tables.Order, sisters.Key()); group != forest.NoGroup {
		return group, true
	}
	return lookup(s.Model(), tables.Order, sisters.Coarse().Key()), false
}

// labelling gives the target label and role of a source node.
type labelling func(*tree.Symbol) (label, role string)

func sourceLabels(n *tree.Symbol) (label, role string) { return n.Label, n.Role }

// learnedLabels gives the likeliest label and role, and charges their log
// probability to the edge. A node of a kind never seen keeps its own.
func learnedLabels(m *transducer.Maker) labelling {
	return func(n *tree.Symbol) (label, role string) {
		label, role = n.Label, n.Role
		group := lookup(m.Model(), tables.Label, tables.LabelKey(n))
		if group == forest.NoGroup {
			return label, role
		}
		best := math.Inf(-1)
		for r, end := m.Model().Group(group); r < end; r++ {
			if p := m.Value(r, tables.LabelFeature); p > best {
				if target := m.Model().Target(r)[0]; len(target) > 0 {
					best, label, role = p, target[0].Label, target[0].Role
				}
			}
		}
		if !math.IsInf(best, 0) {
			m.Charge(transducer.Feature{Name: tables.LabelFeature, Value: best})
		}
		return label, role
	}
}

// phrase returns the treelet that has a frontier for each child of an input
// edge, in order. An added node leaves only its frontiers.
func phrase(input *tree.Forest, n tree.NodeID, e rtg.EdgeID, labels labelling) []transducer.Item {
	children := input.Graph().Tails(e)
	items := make([]transducer.Item, 0, len(children)+1)
	if node := input.Node(n); !node.Added {
		label, _ := labels(&node.Symbol)
		items = append(items, transducer.Item{Kind: transducer.Node, Label: label, Arity: len(children)})
	}
	for i, c := range children {
		child := input.Node(c)
		item := transducer.Item{Kind: transducer.Frontier, Var: i, Role: child.Role}
		if child.Role != "" && child.Role != tree.HeadRole {
			_, item.Role = labels(&child.Symbol)
		}
		items = append(items, item)
	}
	return items
}

// addPhrase gives an edge the rules of a [phrase]. Two frontiers may swap, at
// the price that the edge's group of the order table asks, if it has one.
func addPhrase(m *transducer.Maker, straight []transducer.Item) {
	f := m.Forest()
	if len(f.Graph().Tails(m.Edge())) != 2 {
		m.Add(transducer.NoRule, [][]transducer.Item{straight})
		return
	}
	swapped := slices.Clone(straight)
	slices.Reverse(swapped[len(swapped)-2:])
	group := f.Edge(m.Edge()).Group
	if group == forest.NoGroup {
		even := transducer.Feature{Name: tables.OrderFeature, Value: math.Log(0.5)}
		m.Add(transducer.NoRule, [][]transducer.Item{straight}, even)
		m.Add(transducer.NoRule, [][]transducer.Item{swapped}, even, once(tables.SwapFeature))
		return
	}
	for r, end := m.Model().Group(group); r < end; r++ {
		if m.Value(r, tables.SwapFeature) == 0 {
			m.Add(r, [][]transducer.Item{straight})
		} else {
			m.Add(r, [][]transducer.Item{swapped})
		}
	}
}
