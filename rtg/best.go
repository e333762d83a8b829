package rtg

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/emirpasic/gods/queues/priorityqueue"
)

// ErrEmpty says that a grammar derives no tree of a weight above zero.
var ErrEmpty = errors.New("the language is empty: no derivation from the start state ends")

// GainError says that no derivation is best, because going once more round a
// cycle makes any derivation better.
type GainError struct {
	Node NodeID // a state on the cycle
	name string
}

func (e *GainError) Error() string {
	return fmt.Sprintf("no derivation is best: a cycle through state %s gains weight each time round", cmp.Or(e.name, fmt.Sprint(e.Node)))
}

// Best holds the best derivation of each useful node: one that takes part in
// some derivation of the root. Following Edges from any such node ends, even
// where a cycle of weight 1 ties with the best.
type Best struct {
	Scores []float64 // per node, its best log weight, or minus infinity if it is useless
	Edges  []EdgeID  // per node, the top edge of that derivation, or -1
}

// BestDerivations finds the best derivations in a graph that may have cycles,
// given a log weight for each edge. An edge of weight minus infinity counts as
// absent. It fails with [ErrEmpty] or a [*GainError].
//
// It solves one strongly connected component at a time, from the leaves up, by
// Knuth's generalisation of Dijkstra's algorithm (1977). That is exact if no
// edge within the component scores above its tails. Weights above 1 can break
// this, so rounds of Bellman and Ford follow until nothing improves; usually
// the first only confirms the result.
func BestDerivations(g *Graph, weights []float64, root NodeID) (*Best, error) {
	s := newSolver(g, weights)
	// Taking the whole graph as one component shows which nodes derive anything.
	all := make([]NodeID, g.NumNodes())
	for n := range all {
		all[n] = NodeID(n)
	}
	s.knuth(all)
	if s.Edges[root] < 0 {
		return nil, ErrEmpty
	}
	for e := range s.usable {
		s.usable[e] = s.usable[e] && s.waiting[e] == 0
	}
	s.forget()
	for _, component := range components(g.NumNodes(), root, s.appendTails) {
		s.knuth(component)
		if err := s.bellmanFord(component); err != nil {
			return nil, err
		}
	}
	return &s.Best, nil
}

type solver struct {
	Best
	graph   *Graph
	weights []float64
	usable  []bool     // per edge
	uses    [][]EdgeID // per node, the edges of the current component that wait for it
	waiting []int32    // per edge, its tails that are not yet settled
	visits  []uint8    // per node, how far rescore has come
}

func newSolver(g *Graph, weights []float64) *solver {
	nodes, edges := g.NumNodes(), g.NumEdges()
	s := &solver{
		Best:  Best{make([]float64, nodes), make([]EdgeID, nodes)},
		graph: g, weights: weights,
		usable: make([]bool, edges), uses: make([][]EdgeID, nodes), waiting: make([]int32, edges), visits: make([]uint8, nodes),
	}
	for e := range s.usable {
		s.usable[e] = !math.IsInf(weights[e], -1)
	}
	s.forget()
	return s
}

func (s *solver) forget() {
	for n := range s.Edges {
		s.Scores[n], s.Edges[n], s.uses[n] = math.Inf(-1), -1, nil
	}
}

// appendTails appends the tails of a node's usable edges.
func (s *solver) appendTails(tails []NodeID, n NodeID) []NodeID {
	for e, end := s.graph.Edges(n); e < end; e++ {
		if s.usable[e] {
			tails = append(tails, s.graph.Tails(e)...)
		}
	}
	return tails
}

// score returns the weight of an edge over the best derivations of its tails,
// and the sum of the terms' sizes, which bounds the rounding error.
func (s *solver) score(e EdgeID) (score, size float64) {
	score, size = s.weights[e], math.Abs(s.weights[e])
	for _, t := range s.graph.Tails(e) {
		score, size = score+s.Scores[t], size+math.Abs(s.Scores[t])
	}
	return score, size
}

// knuth settles the nodes best first. An edge is offered once all its tails are
// settled, so no chosen edge can lead back to its own head.
func (s *solver) knuth(nodes []NodeID) {
	agenda := priorityqueue.NewWith(compareOffers)
	offer := func(head NodeID, e EdgeID) {
		if s.waiting[e] == 0 && s.Edges[head] < 0 {
			score, _ := s.score(e)
			agenda.Enqueue(offered{score, head, e})
		}
	}
	for _, n := range nodes {
		for e, end := s.graph.Edges(n); e < end; e++ {
			if !s.usable[e] {
				continue
			}
			for _, t := range s.graph.Tails(e) {
				if s.Edges[t] < 0 {
					s.waiting[e]++
					s.uses[t] = append(s.uses[t], e)
				}
			}
			offer(n, e)
		}
	}
	for next, ok := agenda.Dequeue(); ok; next, ok = agenda.Dequeue() {
		top := next.(offered)
		if s.Edges[top.head] >= 0 {
			continue
		}
		s.Scores[top.head], s.Edges[top.head] = top.score, top.edge
		for _, e := range s.uses[top.head] {
			s.waiting[e]--
			offer(s.graph.Head(e), e)
		}
	}
}

// tolerance is the relative gain below which an improvement is put down to
// rounding: ln 10 + ln 0.1 is not quite 0.
const tolerance = 1e-12

// bellmanFord improves the nodes of a component until none can be. An edge
// replaces another only if it is strictly better, so the chosen edges can form a
// cycle only if that cycle gains weight.
func (s *solver) bellmanFord(nodes []NodeID) error {
	for {
		improved := false
		for _, n := range nodes {
			for e, end := s.graph.Edges(n); e < end; e++ {
				if !s.usable[e] {
					continue
				}
				if score, size := s.score(e); score > s.Scores[n]+tolerance*(1+size) {
					s.Scores[n], s.Edges[n], improved = score, e, true
				}
			}
		}
		if !improved {
			return nil
		}
		if err := s.rescore(nodes); err != nil {
			return err
		}
	}
}

// rescore recomputes the scores of a component along its chosen edges, tails
// first, or reports a cycle among them.
func (s *solver) rescore(nodes []NodeID) error {
	const done, unseen, open = 0, 1, 2 // nodes of other components are done
	for _, n := range nodes {
		s.visits[n] = unseen
	}
	stack := slices.Clone(nodes)
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		if s.visits[n] != unseen {
			s.Scores[n], _ = s.score(s.Edges[n])
			s.visits[n], stack = done, stack[:len(stack)-1]
			continue
		}
		s.visits[n] = open
		for _, t := range s.graph.Tails(s.Edges[n]) {
			switch s.visits[t] {
			case open:
				return &GainError{Node: t}
			case unseen:
				stack = append(stack, t)
			}
		}
	}
	return nil
}

type offered struct {
	score float64
	head  NodeID
	edge  EdgeID
}

// compareOffers puts the best score first; earlier edges win ties.
func compareOffers(first, second any) int {
	a, b := first.(offered), second.(offered)
	return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.edge, b.edge))
}
