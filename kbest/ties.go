package kbest

import (
	"cmp"
	"math"

	"github.com/coppice-mt/coppice/rtg"
)

// Compare is the order of steps that breaks ties: by edge, and then by choice. Of
// two derivations with one score, that which has the lesser step at the first
// place where they differ comes first. The order does not depend on the weights.
func (s Step) Compare(other Step) int {
	return cmp.Or(cmp.Compare(s.Edge, other.Edge), cmp.Compare(s.Choice, other.Choice))
}

// Tied reports whether two scores differ by no more than rounding, as sums of
// the same terms do when they are added in different orders.
func Tied(a, b float64) bool { return a == b || math.Abs(a-b) < rounding*math.Abs(a) }

// rounding is the relative error that a sum of thousands of terms stays below.
const rounding = 1e-11

// before reports whether one candidate of a node is listed before another.
func (l *Lister) before(a, b candidate) bool {
	if a.score != b.score && (l.origins == nil || !Tied(a.score, b.score)) {
		return a.score > b.score
	}
	return l.winsTie(a, b)
}

func (l *Lister) winsTie(a, b candidate) bool {
	if l.cyclic { // endless ties have no least derivation
		return false
	}
	first, second := l.stepOf(a), l.stepOf(b)
	order := l.original(first).Compare(l.original(second))
	for tail := 0; order == 0 && tail < len(l.graph.Tails(first.Edge)); tail++ {
		order = l.compareItems(l.childOf(a, tail), l.childOf(b, tail))
	}
	return order < 0
}

// compareItems compares two derivations step by step, in preorder.
func (l *Lister) compareItems(i, j int32) int {
	if i == j {
		return 0
	}
	a, b := &l.items[i], &l.items[j]
	order := l.original(a.step).Compare(l.original(b.step))
	for tail := int32(0); order == 0 && tail < a.arity; tail++ {
		order = l.compareItems(l.children[a.children+tail], l.children[b.children+tail])
	}
	return order
}

// original returns a step as the graph that was split has it.
func (l *Lister) original(s Step) Step {
	if l.origins != nil {
		s.Edge = l.origins[s.Edge]
	}
	return s
}

// stepOf returns the top step of a candidate.
func (l *Lister) stepOf(c candidate) Step {
	if c.from == none {
		return Step{rtg.EdgeID(c.move), l.weights[c.move].Choices[0].ID}
	}
	from := &l.items[c.from]
	if c.move == 0 {
		return Step{from.step.Edge, l.weights[from.step.Edge].Choices[from.choice+1].ID}
	}
	return from.step
}

// childOf returns the item that a candidate has at a tail.
func (l *Lister) childOf(c candidate, tail int) int32 {
	if c.from == none {
		return l.nodes[l.graph.Tails(rtg.EdgeID(c.move))[tail]].found[0]
	}
	from := &l.items[c.from]
	child := l.childrenOf(from)[tail]
	if int(c.move) == tail+1 {
		return l.nodes[l.graph.Tails(from.step.Edge)[tail]].found[l.items[child].rank+1]
	}
	return child
}
