package spanning

import (
	"cmp"
	"slices"

	"github.com/emirpasic/gods/queues/priorityqueue"
)

// subset is a set of trees: those that have some arcs, and lack some others.
type subset struct {
	// The nodes before fixed have the heads that they have in model.
	model  []int
	fixed  int
	banned []int // heads that node fixed does not have
	// bound is at least the score of its best tree, and equal to it once that is known.
	bound float64
	best  []int
}

// KBest returns the k best trees in order, or all if there are fewer.
//
// When the best tree of a subset has been listed, the subset's other trees are
// partitioned by the first node at which they differ from it. Most of these parts
// never matter, so each waits in the queue with a cheap bound, and is solved only
// when it comes to the front.
func KBest(g Graph, k int) []Tree {
	var trees []Tree
	s := newSolver(len(g))
	waiting := priorityqueue.NewWith(compareSubsets)
	waiting.Enqueue(&subset{fixed: 1})
	for !waiting.Empty() && len(trees) < k {
		next, _ := waiting.Dequeue()
		front := next.(*subset)
		if front.best == nil {
			if front.solve(s, g) {
				waiting.Enqueue(front)
			}
			continue
		}
		trees = append(trees, Tree{front.best, front.bound})
		if len(trees) < k {
			for _, part := range front.partition(g) {
				waiting.Enqueue(part)
			}
		}
	}
	return trees
}

// solve finds the best tree of the subset, and reports whether it has one.
func (set *subset) solve(s *solver, g Graph) bool {
	s.load(g)
	for node := 1; node < set.fixed; node++ {
		for head := range g {
			if head != set.model[node] {
				s.into(node)[head].score = forbidden
			}
		}
	}
	for _, head := range set.banned {
		s.into(set.fixed)[head].score = forbidden
	}
	set.best = s.solve()
	if set.best == nil {
		return false
	}
	set.bound = 0
	for node := 1; node < len(g); node++ {
		set.bound += float64(g[node][set.best[node]])
	}
	return !slices.Contains(set.best[slices.Index(set.best, 0)+1:], 0)
}

// partition divides the trees of a solved subset, but for its best. The bound of
// a part lets each free node take its best head, whether or not that makes a tree.
func (set *subset) partition(g Graph) []*subset {
	free := make([]float64, len(g)+1) // the best that the nodes from each one on can add
	for node := len(g) - 1; node > 0; node-- {
		free[node] = free[node+1] + bestBut(g, node, nil)
	}
	var parts []*subset
	before := 0.0
	for node := 1; node < len(g); node++ {
		if node >= set.fixed {
			part := &subset{model: set.best, fixed: node, banned: []int{set.best[node]}}
			if node == set.fixed {
				part.banned = append(part.banned, set.banned...)
			}
			part.bound = min(set.bound, before+bestBut(g, node, part.banned)+free[node+1])
			if part.bound > forbidden {
				parts = append(parts, part)
			}
		}
		before += float64(g[node][set.best[node]])
	}
	return parts
}

// bestBut returns the score of the best arc into a node from a head not banned.
func bestBut(g Graph, node int, banned []int) float64 {
	best := forbidden
	for head, score := range g[node] {
		if float64(score) > best && head != node && !slices.Contains(banned, head) {
			best = float64(score)
		}
	}
	return best
}

// compareSubsets puts the highest bound first, and solved subsets first on a tie.
func compareSubsets(first, second any) int {
	a, b := first.(*subset), second.(*subset)
	return cmp.Or(cmp.Compare(b.bound, a.bound), cmp.Compare(len(b.best), len(a.best)))
}
