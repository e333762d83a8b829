package transducer

import (
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// maxEdges is the size of the largest forest that a decoder builds.
const maxEdges = 3_000_000

var errTooLarge = fmt.Errorf("the translation forest would have more than %d edges: split the sentence or prune its parse forest", maxEdges)

// What is known of an input node in a state, where that is not a forest node.
const (
	underivable rtg.NodeID = -1
	untried     rtg.NodeID = -2
)

// Decoder applies a model to inputs. It is not safe for concurrent use, but
// any number of decoders may share a model.
//
// It works from the root down, and builds the forest node of an input node and a
// state when some match first asks for it. A node is finished after its tails,
// which puts the forest in topological order.
type Decoder struct {
	model    *Model
	chain    []Fallback
	matchers []*matcher
	start    int32 // the state that the root must reach

	input   *tree.Forest
	out     *forest.Builder
	started []rtg.NodeID // per input node, in the start state
	others  map[forest.Node]rtg.NodeID

	// Stacks that hold the edges of the nodes under construction.
	edges []pendingEdge
	tails []rtg.NodeID
	args  []int32
}

type pendingEdge struct {
	forest.Edge
	tails, args [2]int32
}

// NewDecoder returns a decoder that backs off through the given chain.
func NewDecoder(m *Model, chain []Fallback) *Decoder {
	d := &Decoder{model: m, chain: chain, others: map[forest.Node]rtg.NodeID{}}
	if first, end := m.Lookup(StartTable, StartRule("").Source); first < end {
		if q := m.source.signature(first)[0]; m.source.state(q).Rank == 1 {
			d.start = q
		}
	}
	return d
}

// Apply returns the forest of all derivations of the input, which is empty if
// there are none. The input is taken as it is, so binarise it first.
func (d *Decoder) Apply(input *tree.Forest) (*forest.Forest, error) {
	if d.model.closed.Load() {
		return nil, errClosed
	}
	d.input, d.out = input, forest.NewBuilder(input, 2*input.Graph().NumEdges())
	if input.Empty() {
		return d.out.Forest(underivable)
	}
	clear(d.others)
	d.started = d.started[:0]
	for range input.Graph().NumNodes() {
		d.started = append(d.started, untried)
	}
	for _, m := range d.matchers {
		m.reset(input)
	}
	root := d.need(forest.Node{Input: input.Root(), State: d.start})
	if d.overflowed() {
		return nil, errTooLarge
	}
	return d.out.Forest(root)
}

func (d *Decoder) overflowed() bool {
	for _, m := range d.matchers {
		if m.overflowed() {
			return true
		}
	}
	return d.out.NumEdges()+len(d.edges) > maxEdges
}

// need returns the forest node for an input node in a state, or underivable.
// While a node is being built it counts as underivable, so no step can make a cycle.
func (d *Decoder) need(goal forest.Node) rtg.NodeID {
	if goal.State == 0 {
		if d.started[goal.Input] == untried {
			d.started[goal.Input] = underivable
			d.started[goal.Input] = d.derive(goal)
		}
		return d.started[goal.Input]
	}
	n, tried := d.others[goal]
	if !tried {
		d.others[goal] = underivable
		n = d.derive(goal)
		d.others[goal] = n
	}
	return n
}

// derive applies the ordinary rules, and then the back-off chain.
func (d *Decoder) derive(goal forest.Node) rtg.NodeID {
	node := d.input.Node(goal.Input)
	if d.overflowed() || node.Word && !d.matcher("", tree.Form).wordRules {
		return underivable
	}
	site := d.site(goal)
	if node.Added && node.Label == "" {
		site.chooseRoot()
		return site.finish()
	}
	site.Match("", tree.Form)
	if node.Word { // steps back off at the node above a word
		return site.finish()
	}
	for i, fallback := range d.chain {
		if fallback.Always || len(d.edges) == site.edges {
			proposal := site // a copy, so that only nodes that back off pay for a Site on the heap
			proposal.step = int32(i + 1)
			fallback.Propose(&proposal)
		}
	}
	return site.finish()
}

func (d *Decoder) site(goal forest.Node) Site {
	return Site{decoder: d, goal: goal, edges: len(d.edges), tails: len(d.tails), args: len(d.args)}
}

func (d *Decoder) matcher(table string, view ...tree.Factor) *matcher {
	for _, m := range d.matchers {
		if m.table == table && slices.Equal(m.view, view) {
			return m
		}
	}
	m := newMatcher(&d.model.source, table, slices.Clone(view))
	m.reset(d.input)
	d.matchers = append(d.matchers, m)
	return m
}
