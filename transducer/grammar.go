package transducer

import (
	"strconv"

	"github.com/coppice-mt/coppice/rtg"
)

// emptyWord is Tiburon's leaf that adds nothing to a yield.
const emptyWord = "*e*"

// Grammar returns the chart as a weighted regular tree grammar: a state for each
// node, and a production for each rule at each edge, weighted with its score. So
// the derivations of the grammar are those of the chart, with the same scores.
//
// The right side of a production is the rule's target treelet. A target that is a
// sequence hangs under the label of the input node, so a tree's leaves are the
// words of its translation. That cannot hold for rules with several components,
// whose output is no regular tree language. Their components hang side by side,
// under "0", "1" and so on, at the place of the first. The place of each later one
// is marked by a node such as "q4.1".
func (c *Chart) Grammar() (*rtg.Grammar, error) {
	if c.forest.Empty() {
		return rtg.NewGrammar(stateName(0), nil)
	}
	g := c.forest.Graph()
	var productions []rtg.Production
	for n := c.forest.Root(); n >= 0; n-- {
		label := c.forest.Input().Node(c.forest.Node(n).Input).Label
		for e, end := g.Edges(n); e < end; e++ {
			w := c.Weights()[e]
			for _, choice := range w.Choices {
				right := rightSide(label, c.Target(choice.ID), g.Tails(e))
				productions = append(productions, rtg.Production{State: stateName(n), Right: right, Weight: w.Score + choice.Score})
			}
		}
		if len(productions) == 0 || productions[len(productions)-1].State != stateName(n) {
			// A state that has no production would be read as a word.
			productions = append(productions, rtg.Production{State: stateName(n), Right: []rtg.Item{{Symbol: stateName(n)}}})
		}
	}
	return rtg.NewGrammar(stateName(c.forest.Root()), productions)
}

func stateName(n rtg.NodeID) string { return "q" + strconv.Itoa(int(n)) }

// rightSide returns a target side as one tree.
func rightSide(label string, target [][]Item, tails []rtg.NodeID) []rtg.Item {
	if len(target) == 1 {
		if treelets, _ := countTreelets(target[0]); treelets == 1 {
			return appendSymbols(nil, target[0], tails)
		}
		return appendUnder(nil, label, target[0], tails)
	}
	right := []rtg.Item{{Symbol: rtg.Quote(label), Children: len(target)}}
	for part, component := range target {
		right = appendUnder(right, strconv.Itoa(part), component, tails)
	}
	return right
}

// appendUnder appends a node over a sequence of treelets.
func appendUnder(right []rtg.Item, label string, items []Item, tails []rtg.NodeID) []rtg.Item {
	treelets, _ := countTreelets(items)
	return appendSymbols(appendNode(right, label, treelets), items, tails)
}

// appendNode appends an inner node, which gets the empty word if it has no children.
func appendNode(right []rtg.Item, label string, children int) []rtg.Item {
	right = append(right, rtg.Item{Symbol: rtg.Quote(label), Children: max(children, 1)})
	if children == 0 {
		right = append(right, rtg.Item{Symbol: emptyWord})
	}
	return right
}

func appendSymbols(right []rtg.Item, items []Item, tails []rtg.NodeID) []rtg.Item {
	for _, it := range items {
		switch {
		case it.Kind == Node:
			right = appendNode(right, it.Label, it.Arity)
		case it.Kind == Word:
			right = append(right, rtg.Item{Symbol: rtg.Quote(it.Label)})
		case it.Part == 0:
			right = append(right, rtg.Item{Symbol: stateName(tails[it.Var])})
		default:
			right = appendNode(right, stateName(tails[it.Var])+"."+strconv.Itoa(it.Part), 0)
		}
	}
	return right
}
