package transducer

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Tree returns the target tree. Where the rules give no single tree, as
// tree-to-string rules do not, their treelets and words hang under a ROOT.
func (t *Translation) Tree() *tree.Tree {
	b := treeBuilder{chart: t.Chart, rest: t.Derivation}
	top := b.components()[0]
	switch {
	case len(t.Words) == 0:
		return nil
	case len(top) == 1 && !top[0].Word:
		return top[0]
	}
	return tree.NewNode("ROOT", top...)
}

// treeBuilder evaluates a derivation in the target model's tree homomorphism.
type treeBuilder struct {
	chart *Chart
	rest  kbest.Derivation
}

// components consumes a subtree of the derivation.
func (b *treeBuilder) components() [][]*tree.Tree {
	step := b.rest[0]
	b.rest = b.rest[1:]
	tails := make([][][]*tree.Tree, len(b.chart.forest.Graph().Tails(step.Edge)))
	for i := range tails {
		tails[i] = b.components()
	}
	target := b.chart.Target(step.Choice)
	out := make([][]*tree.Tree, len(target))
	for i, items := range target {
		for len(items) > 0 {
			out[i], items = substitute(out[i], items, tails)
		}
	}
	return out
}

// substitute appends the trees that the first treelet of items stands for, and
// returns the items after it. A node that is left without words is dropped.
func substitute(trees []*tree.Tree, items []Item, tails [][][]*tree.Tree) ([]*tree.Tree, []Item) {
	it, items := items[0], items[1:]
	switch it.Kind {
	case Word:
		word := tree.Symbol{Label: it.Label, Role: it.Role, Factors: it.Factors, Word: true}
		return append(trees, &tree.Tree{Symbol: word}), items
	case Frontier:
		filling := tails[it.Var][it.Part]
		if it.Role != "" && len(filling) == 1 {
			filling[0].Role = it.Role
		}
		return append(trees, filling...), items
	}
	node := &tree.Tree{Symbol: tree.Symbol{Label: it.Label, Role: it.Role}}
	for range it.Arity {
		node.Children, items = substitute(node.Children, items, tails)
	}
	if len(node.Children) == 0 {
		return trees, items
	}
	return append(trees, node), items
}

// Origins returns, for each word, the index of the step that wrote it.
func (t *Translation) Origins() []int {
	next := subtreeEnds(t.Chart, t.Derivation, nil)
	var origins []int
	var walk func(step int32, part int)
	walk = func(step int32, part int) {
		for _, token := range component(t.Chart.Yield(t.Derivation[step].Choice), part) {
			if token == Break {
				return
			}
			if token >= 0 {
				origins = append(origins, int(step))
				continue
			}
			tail, tailPart := token.Frontier()
			walk(childStep(next, step, tail), tailPart)
		}
	}
	walk(0, 0)
	return origins
}

// Rule returns the rule of a step, with the features of its edge as well. For a
// rule made on the fly, the source is the input between its node and its tails.
func (c *Chart) Rule(step kbest.Step) *Rule {
	head := c.forest.Graph().Head(step.Edge)
	rule := &Rule{State: c.State(head).Name, Target: c.Target(step.Choice)}
	if c.madeRule(step.Choice) < 0 {
		rule = c.scorer.model.Rule(step.Choice)
	} else {
		rule.Source = c.covered(c.forest.Node(head), step)
	}
	sum := Translation{Chart: c}
	for _, f := range c.AppendFeatures(nil, step) {
		sum.Add(f.Feature, f.Value)
	}
	rule.Features = nil
	for _, f := range sum.Features {
		rule.Features = append(rule.Features, Feature{c.scorer.features.At(f.Feature), f.Value})
	}
	return rule
}

// covered describes the input of a back-off edge as a flat treelet: its tails,
// and the words that none of them covers.
func (c *Chart) covered(head forest.Node, step kbest.Step) []Item {
	input := c.forest.Input()
	node := input.Node(head.Input)
	source := []Item{{Kind: Node, Label: node.Label}}
	position := node.From
	wordsUpTo := func(end int32) {
		for n := range head.Input {
			if w := input.Node(n); w.Word && w.From == position && position < end {
				source = append(source, Item{Kind: Word, Label: w.Label})
				position++
			}
		}
	}
	for _, t := range c.forest.Graph().Tails(step.Edge) {
		tail := input.Node(c.forest.Node(t).Input)
		wordsUpTo(tail.From)
		source = append(source, Item{Kind: Frontier, Label: tail.Label, State: c.State(t)})
		position = max(position, tail.To)
	}
	wordsUpTo(node.To)
	source[0].Arity = len(source) - 1
	return source
}
