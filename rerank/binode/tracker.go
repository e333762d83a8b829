package binode

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// tracker builds the output tree as [transducer.Translation.Tree] does, but keeps
// only its tops.
//
// A word pays a deposit when it is written: the score of its best possible arc,
// or its worst where the weight is negative. When it gets its governor, it pays the
// difference. So partial derivations compare fairly however many of their arcs are
// open, and closing an arc never raises a score, which gives the bounds.
type tracker struct {
	model    *Model
	chart    *transducer.Chart
	negative [len(Scores{})]bool

	rules  map[transducer.RuleID][][]element
	steps  stepCache
	labels intern.Strings
	states listSet // and the lists of loose words

	// The step in progress. Where its tails are not known, they are unknowable tops.
	tails []rerank.State
	sum   Scores
	stack []top
	state []int32
}

// unknowable is the head of a top that stands for anything that a tail may give.
const unknowable word = -1

const rootLabel = "ROOT"

// element is an item of a target side, in the tracker's numbers.
type element struct {
	kind transducer.Kind
	top
	arity, tail, part int
}

func (t *tracker) elementsOf(r transducer.RuleID) [][]element {
	components, ok := t.rules[r]
	if ok {
		return components
	}
	for _, items := range t.chart.Target(r) {
		elements := make([]element, len(items))
		for i, it := range items {
			elements[i] = element{it.Kind, top{role: roleOf(it.Role)}, it.Arity, it.Var, it.Part}
			switch it.Kind {
			case transducer.Word:
				elements[i].head = t.model.index(&tree.Symbol{Label: it.Label, Factors: it.Factors})
			case transducer.Node:
				elements[i].label = t.labels.ID(it.Label)
			}
		}
		components = append(components, elements)
	}
	t.rules[r] = components
	return components
}

func (t *tracker) Step(step kbest.Step, tails []rerank.State, values []float64) rerank.State {
	answer, known := t.steps.find(step.Choice, tails)
	if !known {
		t.apply(step.Choice, tails)
		answer.state = rerank.State(t.states.intern(t.state))
		answer.scores = t.sum
	}
	answer.scores.addTo(values)
	return answer.state
}

// apply leaves the state and the sum of a rule over its tails, or over any tails
// if those are nil.
func (t *tracker) apply(r transducer.RuleID, tails []rerank.State) {
	t.tails, t.sum, t.state = tails, Scores{}, t.state[:0]
	for _, elements := range t.elementsOf(r) {
		for t.stack = t.stack[:0]; len(elements) > 0; {
			elements = t.push(elements)
		}
		t.state = appendComponent(t.state, t.stack)
	}
}

func (s *Scores) addTo(values []float64) {
	for i, v := range s {
		values[i] += v
	}
}

// push pushes the tops of the first treelet, and returns the elements after it.
func (t *tracker) push(elements []element) []element {
	p := &elements[0]
	rest := elements[1:]
	base := len(t.stack)
	switch {
	case p.kind == transducer.Word:
		t.sum.add(t.deposit(p.head), 1)
		t.stack = append(t.stack, p.top)
	case p.kind == transducer.Node:
		for range p.arity {
			rest = t.push(rest)
		}
		if len(t.stack) > base {
			t.stack = append(t.stack[:base], t.close(p.label, t.stack[base:]).withRole(p.role))
		}
	case t.tails == nil:
		t.stack = append(t.stack, top{head: unknowable})
	default:
		t.stack = appendTops(t.stack, t.states.lists[t.tails[p.tail]], p.part)
		if len(t.stack) == base+1 {
			t.stack[base] = t.stack[base].withRole(p.role)
		}
	}
	return rest
}

// close puts tops under a node, and scores the arcs that this settles.
func (t *tracker) close(label int32, children []top) top {
	if slices.ContainsFunc(children, func(c top) bool { return c.head == unknowable }) {
		return top{head: unknowable}
	}
	head := t.headOf(label, children)
	governor := children[head].head
	mayBeRoots := t.labels.At(label) == rootLabel && children[head].role != headRole
	var loose []word
	for i, c := range children {
		t.settle(c.loose, c.head)
		switch {
		case i == head:
		case mayBeRoots && c.role != noRole:
			loose = append(loose, c.head)
		default:
			t.attach(c.head, governor)
		}
	}
	closed := top{head: governor, label: label}
	if loose != nil {
		closed.loose = t.states.intern(loose)
	}
	return closed
}

func (t *tracker) headOf(label int32, children []top) (head int) {
	highest := -1
	for i, c := range children {
		child := tree.Symbol{Label: t.labels.At(c.label), Role: roleNames[c.role]}
		if rank := child.HeadRank(t.labels.At(label)); rank > highest {
			head, highest = i, rank
		}
	}
	return head
}

func (t *tracker) settle(loose int32, governor word) {
	for _, child := range t.states.lists[loose] {
		t.attach(child, governor)
	}
}

func (t *tracker) attach(child, governor word) {
	owed := t.model.score(arc{child, governor})
	owed.add(t.deposit(child), -1)
	t.sum.add(owed, 1)
}

func (t *tracker) deposit(w word) Scores {
	scores := t.model.highest[w]
	for i, negative := range t.negative {
		if negative {
			scores[i] = t.model.lowest[w][i]
		}
	}
	return scores
}

func (t *tracker) Final(state rerank.State, values []float64) {
	t.sum, t.stack = Scores{}, appendTops(t.stack[:0], t.states.lists[state], 0)
	if len(t.stack) == 0 {
		return
	}
	whole := t.stack[0]
	if len(t.stack) > 1 {
		whole = t.close(t.labels.ID(rootLabel), t.stack)
	}
	t.attach(whole.head, root)
	t.settle(whole.loose, root)
	t.sum.addTo(values)
}

// StepBound is the rule's deposits, less the arcs that no tail can change.
func (t *tracker) StepBound(step kbest.Step, weights []float64) float64 {
	bound := t.FinalBound(weights)
	t.apply(step.Choice, nil)
	for i, w := range weights {
		bound += float64(w * t.sum[i])
	}
	return bound
}

// FinalBound is 0, if the deposits were chosen for weights of these signs.
func (t *tracker) FinalBound(weights []float64) float64 {
	for i, w := range weights {
		if w != 0 && w < 0 != t.negative[i] {
			return math.Inf(1)
		}
	}
	return 0
}
