// Package spanning finds the best spanning trees of a directed graph, which is how
// a graph-based dependency parser decodes (McDonald and others 2005).
//
// The best tree comes from the algorithm of Chu, Liu and Edmonds, in time quadratic
// in the number of nodes. The next best come from Lawler's (1972) partition of the
// remaining trees. Both are exact.
package spanning

import "math"

// Graph holds the score of each arc, as Graph[dependent][head]. Node 0 is the root,
// and its own row is ignored.
type Graph [][]float32

// Tree is a spanning tree in which the root has exactly one dependent.
type Tree struct {
	Heads []int // of each node; that of the root is -1
	Score float64
}

// rootPenalty is charged for each arc from the root. It is more than the scores of
// any two trees differ by, so the best tree has as few such arcs as it can.
const rootPenalty = 1e6

var forbidden = math.Inf(-1)

// arc is an arc of the graph as given, with its score after contractions.
type arc struct {
	head, dependent int32
	score           float64
}

// solver holds the scratch space of the algorithm.
type solver struct {
	size int
	// arcs[d*size+h] is the best arc from h to d, where each is a node or a cycle.
	// A contracted cycle takes over the row and the column of one of its members.
	arcs []arc
}

func newSolver(size int) *solver { return &solver{size, make([]arc, size*size)} }

func (s *solver) into(node int) []arc { return s.arcs[node*s.size:][:s.size] }

// load copies a graph, before constraints and a call of solve.
func (s *solver) load(g Graph) {
	for dependent := 1; dependent < s.size; dependent++ {
		row := s.into(dependent)
		for head, score := range g[dependent] {
			row[head] = arc{int32(head), int32(dependent), float64(score)}
		}
		row[0].score -= rootPenalty
		row[dependent].score = forbidden
	}
}

// cycle records a contraction, so that it can be undone.
type cycle struct {
	arcs   []arc // the best arc into each member
	member []int // for each node of the graph, the member that holds it, or -1
}

// solve returns the heads of the best tree, or nil if there is none.
//
// It follows best incoming arcs backward from each node. A path that reaches the
// root is settled. One that meets itself has found a cycle, which becomes one node,
// and goes on from there.
func (s *solver) solve() []int {
	holder := make([]int, s.size) // the node or cycle that now holds each node
	for node := range holder {
		holder[node] = node
	}
	best, settled, onPath := make([]arc, s.size), make([]bool, s.size), make([]bool, s.size)
	settled[0] = true
	var cycles []cycle
	var path []int
	for start := 1; start < s.size; start++ {
		for node := holder[start]; !settled[node]; {
			if onPath[node] {
				first := len(path) - 1
				for path[first] != node {
					first--
				}
				cycles = append(cycles, s.contract(path[first:], best, holder))
				path = path[:first]
			}
			best[node] = bestOf(s.into(node))
			if best[node].score == forbidden {
				return nil
			}
			path, onPath[node] = append(path, node), true
			node = holder[best[node].head]
		}
		for _, node := range path {
			settled[node] = true
		}
		path = path[:0]
	}

	heads := make([]int, s.size)
	for node := range heads {
		heads[node] = -1
	}
	for node := 1; node < s.size; node++ {
		if holder[node] == node {
			heads[best[node].dependent] = int(best[node].head)
		}
	}
	for i := len(cycles) - 1; i >= 0; i-- {
		cycles[i].expand(heads)
	}
	return heads
}

func bestOf(arcs []arc) arc {
	best := arcs[0]
	for _, a := range arcs {
		if a.score > best.score {
			best = a
		}
	}
	return best
}

// contract merges the members of a cycle into the first of them. An arc into the
// cycle replaces one of the cycle's own, so it is worth only the difference.
func (s *solver) contract(members []int, best []arc, holder []int) cycle {
	merged := members[0]
	c := cycle{member: make([]int, s.size)}
	for node := range c.member {
		c.member[node] = -1
	}
	for i, member := range members {
		c.arcs = append(c.arcs, best[member])
		for other := range s.size {
			incoming := s.into(member)[other]
			incoming.score -= best[member].score
			if kept := &s.into(merged)[other]; i == 0 || incoming.score > kept.score {
				*kept = incoming
			}
			if holder[other] == member {
				c.member[other], holder[other] = i, merged
			}
		}
	}
	for other := 1; other < s.size; other++ {
		row := s.into(other)
		for _, member := range members[1:] {
			if row[member].score > row[merged].score {
				row[merged] = row[member]
			}
			row[member].score = forbidden
		}
	}
	s.into(merged)[merged].score = forbidden
	return c
}

// expand adds the arcs of a cycle to a tree that enters it at one node. The member
// that holds that node needs no other head.
func (c cycle) expand(heads []int) {
	entered := -1
	for node, member := range c.member {
		if member >= 0 && heads[node] >= 0 {
			entered = member
		}
	}
	for member, a := range c.arcs {
		if member != entered {
			heads[a.dependent] = int(a.head)
		}
	}
}
