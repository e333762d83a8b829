package transducer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// An epsilon rule of Tiburon reads no input: q.x0: -> A(r.x0) writes around what the
// state r makes of the same node. Each of our rules reads a node, so it is replaced
// by its compositions with the rules of r. That keeps every derivation and its weight.

// maxComposed bounds the target items of all compositions, whose number can grow
// exponentially with the length of a chain of epsilon rules.
const maxComposed = 2_000_000

func (t *tiburonRule) isEpsilon() bool { return t.source[0].Kind == Frontier }

// removeEpsilons returns equivalent rules of which none is an epsilon rule. Messages
// call the file by the given name.
func removeEpsilons(rules []*tiburonRule, start, name string) ([]*tiburonRule, error) {
	c := composer{
		name: name, byState: map[string][]*tiburonRule{}, absorbed: map[*tiburonRule]bool{},
		done: map[stateAtLabel][]*tiburonRule{}, active: map[stateAtLabel]bool{},
	}
	asked := map[stateAtLabel]bool{{start, AnyLabel}: true}
	for _, rule := range rules {
		c.byState[rule.state] = append(c.byState[rule.state], rule)
		for _, it := range rule.source[1:] {
			asked[stateAtLabel{it.State.Name, it.Label}] = true
		}
	}
	// A rule that only epsilon rules led to lives on in its compositions alone.
	superseded := func(rule *tiburonRule) bool {
		isAsked := asked[stateAtLabel{rule.state, AnyLabel}] || asked[stateAtLabel{rule.state, rule.source[0].Label}]
		return !isAsked && c.absorbed[cmp.Or(rule.outermost, rule)]
	}
	var out []*tiburonRule
	for _, rule := range rules {
		replacements, err := c.replace(rule, AnyLabel)
		if err != nil {
			return nil, err
		}
		out = append(out, replacements...)
	}
	return slices.DeleteFunc(out, superseded), nil
}

// stateAtLabel is a state at an input node of some label, or of any.
type stateAtLabel struct{ state, label string }

type composer struct {
	name    string
	byState map[string][]*tiburonRule
	done    map[stateAtLabel][]*tiburonRule
	active  map[stateAtLabel]bool
	// absorbed holds the rules that have been composed into others.
	absorbed map[*tiburonRule]bool
	size     int
}

// replace returns the rules that stand for a rule at nodes of the given label.
func (c *composer) replace(rule *tiburonRule, label string) ([]*tiburonRule, error) {
	root := rule.source[0]
	if label != AnyLabel && root.Label != AnyLabel && root.Label != label {
		return nil, nil
	}
	if !rule.isEpsilon() {
		return []*tiburonRule{rule}, nil
	}
	next := stateAtLabel{root.State.Name, cmp.Or(label, root.Label)}
	if c.active[next] {
		return nil, c.errorAt(rule, "found a cycle of epsilon rules through the state %.40s, which gives one tree derivations without end; a forest holds only finitely many", next.state)
	}
	inner, err := c.rulesOf(next)
	if err != nil {
		return nil, err
	}
	if len(inner) == 0 && label == AnyLabel && len(c.byState[next.state]) == 0 {
		return nil, c.errorAt(rule, "found an epsilon rule that leads to the state %.40s, which has no rules", next.state)
	}
	composed := make([]*tiburonRule, len(inner))
	for i, in := range inner {
		c.size += len(rule.target) + len(in.target)
		if c.size > maxComposed {
			return nil, c.errorAt(rule, "removing the epsilon rules gives more than %d symbols, which is the limit", maxComposed)
		}
		composed[i] = compose(rule, in)
	}
	return composed, nil
}

// rulesOf returns the rules of a state at a label, with its epsilon rules replaced.
func (c *composer) rulesOf(at stateAtLabel) ([]*tiburonRule, error) {
	rules, known := c.done[at]
	if known {
		return rules, nil
	}
	c.active[at] = true
	for _, rule := range c.byState[at.state] {
		replacements, err := c.replace(rule, at.label)
		if err != nil {
			return nil, err
		}
		rules = append(rules, replacements...)
		c.absorbed[rule] = c.absorbed[rule] || len(replacements) > 0
	}
	c.active[at], c.done[at] = false, rules
	return rules, nil
}

func (c *composer) errorAt(rule *tiburonRule, format string, args ...any) error {
	return &textio.Error{Name: c.name, Line: rule.line, Err: fmt.Errorf(format, args...)}
}

// compose puts the target of inner in the place of the one frontier of outer.
func compose(outer, inner *tiburonRule) *tiburonRule {
	at := slices.IndexFunc(outer.target, func(it Item) bool { return it.Kind == Frontier })
	target := slices.Concat(outer.target[:at], inner.target, outer.target[at+1:])
	if parent := parentOf(outer.target, at); parent >= 0 {
		treelets, _ := countTreelets(inner.target)
		target[parent].Arity += treelets - 1
	}
	return &tiburonRule{state: outer.state, source: inner.source, target: target, weight: outer.weight + inner.weight, line: inner.line, outermost: outer}
}

// parentOf returns the index of the node above an item, or -1 if there is none.
func parentOf(items []Item, at int) int {
	before := 0 // the whole treelets between the candidate and the item
	for i := at - 1; i >= 0; i-- {
		if items[i].Arity > before {
			return i
		}
		before += 1 - items[i].Arity
	}
	return -1
}
