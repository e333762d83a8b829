package grammar

import (
	"encoding/binary"
	"math"

	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// productionWeight makes a production an edge's one choice, unless it weighs nothing.
func productionWeight(g *rtg.Grammar, e rtg.EdgeID) kbest.Weight {
	if math.IsInf(g.Weight(e), -1) {
		return kbest.Weight{}
	}
	return kbest.Weight{Score: g.Weight(e), Choices: []kbest.Choice{{ID: int32(e)}}}
}

// listDerivations starts on all derivations of a grammar, and returns the node to
// ask for them. Each step's choice is its production.
func listDerivations(l *kbest.Lister, g *rtg.Grammar, best *rtg.Best) rtg.NodeID {
	weights := make([]kbest.Weight, g.Graph().NumEdges())
	for e := range weights {
		weights[e] = productionWeight(g, rtg.EdgeID(e))
	}
	l.ResetCyclic(g.Graph(), weights, best.Edges)
	return g.Start()
}

// listTrees is listDerivations for the best derivation of each tree. It drops
// repeats at every state, so their number does not matter, but it fails on a
// grammar with a cycle.
func listTrees(l *kbest.Lister, g *rtg.Grammar) (root rtg.NodeID, ok bool) {
	s := stateSorter{grammar: g, placed: map[rtg.NodeID]rtg.NodeID{}}
	if root, ok = s.place(g.Start()); ok {
		l.Reset(&s.graph, s.weights, (&treeSet{grammar: g}).key)
	}
	return root, ok
}

// stateSorter copies the graph of a grammar in topological order.
type stateSorter struct {
	grammar *rtg.Grammar
	placed  map[rtg.NodeID]rtg.NodeID // negative while a state waits for its tails
	graph   rtg.Graph
	weights []kbest.Weight
}

// place adds a state after all that it depends on, unless it is among them.
func (s *stateSorter) place(state rtg.NodeID) (n rtg.NodeID, ok bool) {
	if n, met := s.placed[state]; met {
		return n, n >= 0
	}
	s.placed[state] = -1
	g := s.grammar.Graph()
	first, end := g.Edges(state)
	tails := make([][]rtg.NodeID, end-first)
	for e := first; e < end; e++ {
		for _, tail := range g.Tails(e) {
			if n, ok = s.place(tail); !ok {
				return 0, false
			}
			tails[e-first] = append(tails[e-first], n)
		}
	}
	for e := first; e < end; e++ {
		s.graph.AddEdge(tails[e-first]...)
		s.weights = append(s.weights, productionWeight(s.grammar, e))
	}
	s.placed[state] = s.graph.AddNode()
	return s.placed[state], true
}

// treeSet numbers trees node by node, so that a tree has one number however
// productions divide it.
type treeSet struct {
	grammar *rtg.Grammar
	nodes   intern.Strings
}

// key is a [kbest.Key]. It reads the right side backwards, so that the children of
// a node are on top of the stack.
func (s *treeSet) key(step kbest.Step, tails []int32) int32 {
	var stack []int32
	right := s.grammar.Right(rtg.EdgeID(step.Choice))
	for i := len(right) - 1; i >= 0; i-- {
		if right[i].State {
			stack = append(stack, tails[len(tails)-1])
			tails = tails[:len(tails)-1]
			continue
		}
		rest := len(stack) - right[i].Children
		node := binary.AppendUvarint(nil, uint64(right[i].Children))
		for _, child := range stack[rest:] {
			node = binary.AppendUvarint(node, uint64(child))
		}
		stack = append(stack[:rest], s.nodes.ID(string(node)+right[i].Symbol))
	}
	return stack[0]
}
