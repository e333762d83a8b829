package transducer

import (
	"errors"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// StateFunc is a weighted bottom-up tree automaton over the steps of a chart. Given
// the states of a step's tails, it returns the state of the whole and what the step
// adds to the score. Minus infinity forbids the step. Root says that the step
// completes a translation, so that all that is still owed is due.
type StateFunc func(step kbest.Step, tails []int32, root bool) (state int32, score float64)

// ErrTooManyStates says that the derivations of a reference reach more states of a
// [StateFunc] than forcing can follow.
var ErrTooManyStates = errors.New("the derivations of the reference have too many states to follow them all")

// maxStateEdges bounds the work of splitting one intersection.
const maxStateEdges = 2_000_000

// splitter intersects the derivations of a reference with an automaton.
//
// The intersection takes the tails of a rule one at a time. So a copy of a node on
// the way through a rule remembers the state of each tail so far, and a copy of a
// node that completes a step remembers that step's state.
type splitter struct {
	from, to  *intersection
	automaton StateFunc
	copies    [][]dotted // per node of from; the slots are what each copy remembers
	work      int
}

// split returns the intersection with each node split by the states of an
// automaton, and its root, unless the automaton forbids every derivation.
func (x *intersection) split(root rtg.NodeID, automaton StateFunc) (*intersection, rtg.NodeID, bool, error) {
	s := splitter{from: x, to: &intersection{chart: x.chart}, automaton: automaton, copies: make([][]dotted, root+1)}
	for n, useful := range reachedFrom(&x.graph, root) {
		if !useful {
			continue
		}
		var copies layer
		for e, end := x.graph.Edges(rtg.NodeID(n)); e < end; e++ {
			s.copyEdge(&copies, e, rtg.NodeID(n) == root)
			if s.work > maxStateEdges {
				return nil, 0, false, ErrTooManyStates
			}
		}
		s.copies[n] = s.to.commit(&copies)
	}
	if len(s.copies[root]) == 0 {
		return nil, 0, false, nil
	}
	return s.to, s.copies[root][0].node, true, nil
}

// copyEdge adds a copy of an edge for each choice of copies of its tails.
func (s *splitter) copyEdge(into *layer, e rtg.EdgeID, root bool) {
	does, tails := s.from.meaning[e], s.from.graph.Tails(e)
	if does.tail < 0 {
		for _, read := range s.readSoFar(tails) {
			s.work++
			state, score := s.automaton(does.step, read.slots, root)
			if root {
				state = 0 // nothing follows, so all derivations meet in one node
			}
			if !math.IsInf(score, -1) {
				into.add([]int32{state}, layerEdge{does, s.from.weights[e].Score + score, read.tails()})
			}
		}
		return
	}
	last := len(tails) - 1
	for _, read := range s.readSoFar(tails[:last]) {
		// A rule takes its tails in the order of its target, not in their own.
		states := append(slices.Clone(read.slots), make([]int32, max(does.tail+1-len(read.slots), 0))...)
		for _, taken := range s.copies[tails[last]] {
			s.work++
			if s.work > maxStateEdges {
				return
			}
			states[does.tail] = taken.slots[0]
			into.add(states, layerEdge{meaning: does, tails: append(read.tails(), taken.node)})
		}
	}
}

// readSoFar returns the copies of the node that stands for the tails taken so far,
// of which there may be none.
func (s *splitter) readSoFar(node []rtg.NodeID) []dotted {
	if len(node) == 0 {
		return []dotted{{node: -1}}
	}
	return s.copies[node[0]]
}

// reachedFrom marks the nodes up to root that are part of a derivation of it.
func reachedFrom(g *rtg.Graph, root rtg.NodeID) []bool {
	reached := make([]bool, root+1)
	reached[root] = true
	for n := root; n >= 0; n-- {
		for e, end := g.Edges(n); reached[n] && e < end; e++ {
			for _, t := range g.Tails(e) {
				reached[t] = true
			}
		}
	}
	return reached
}
