package exact

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// intersection is the grammar intersected with the language models, bottom-up and
// with true states, as in Chiang (2007). It lacks only what the relaxation shows
// to fall below a threshold, so it holds every derivation that reaches that.
type intersection struct {
	*estimator
	threshold float64
	workLimit int

	items      []item
	itemsOf    [][]candidate // for each node, with their relaxed scores
	boundaries []boundary    // those of the items' components
	edges      []edge
	tails      []int32 // the items at the edges' tails
	// before holds the result of [intersection.candidatesBefore] for each segment.
	before [][]candidate

	// These serve the node that is being built.
	needed    float64 // the relaxed score that its items must reach
	firstItem int32
	itemIDs   tuples
	key       []int32

	application
}

// item is the derivations of a node that have the same boundaries.
type item struct {
	// score is that of the best. Its first words are scored in unknownContext.
	score float64
	// relaxed is what the item is worth in the relaxation, in place of its node's
	// inside score. With the node's outside score it bounds what the item can become.
	relaxed    float64
	boundaries int32 // where those of its components start
	lastEdge   int32
}

// edge is a rule applied to an item at each tail.
type edge struct {
	score    float64 // without the tails
	rule     int32
	tails    int32 // where they start
	previous int32 // another edge of the same item, or none
}

// candidate is an item with a relaxed score. Lists of them run from the best down.
type candidate struct {
	relaxed float64
	item    int32
}

// intersect builds the intersection, or returns nil if that would take more than
// the given work. The relaxation must be solved.
func intersect(r *relaxation, threshold float64, work int) *intersection {
	x := &intersection{
		estimator: newEstimator(r, newBoundaries(r.automaton)),
		threshold: threshold, workLimit: r.meter.work + work,
		before: make([][]candidate, len(r.segments)),
	}
	defer func() { r.meter.transientBytes = 0 }()
	for n := range r.goal() + 1 {
		x.build(n)
		if x.exhausted() {
			return nil
		}
	}
	return x
}

func (x *intersection) exhausted() bool { return x.meter.work > x.workLimit || x.meter.exhausted() }

// build makes the items of a node.
func (x *intersection) build(n rtg.NodeID) {
	x.needed = x.threshold - x.outside[n]
	x.firstItem = int32(len(x.items))
	x.itemIDs = tuples{}
	for _, rule := range x.nodes[n].rules {
		x.apply(rule)
	}
	var list []candidate
	for id := x.firstItem; int(id) < len(x.items); id++ {
		list = append(list, candidate{x.items[id].relaxed, id})
	}
	x.itemsOf = append(x.itemsOf, x.sorted(list))
}

func (x *intersection) sorted(list []candidate) []candidate {
	slices.SortFunc(list, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.relaxed, a.relaxed), int(a.item-b.item)) })
	x.meter.work += queueWork * len(list)
	x.meter.transientBytes += candidateBytes * len(list)
	return list
}

// candidatesBefore returns the items of a contiguous node that may precede a segment.
// Their relaxed scores include that segment, read in the context that they leave.
func (x *intersection) candidatesBefore(segment int32, n rtg.NodeID) []candidate {
	if x.before[segment] != nil {
		return x.before[segment]
	}
	s, list := &x.segments[segment], []candidate{}
	needed := x.threshold - (x.restOfDerivation(s) - x.inside[n])
	for _, c := range x.itemsOf[n] {
		c.relaxed += s.score
		if c.relaxed < needed {
			break
		}
		it := &x.items[c.item]
		b := x.boundaries[it.boundaries]
		score, right := x.automaton.read(b.right, s.words)
		estimate := it.score + score + x.leave(s.to, right) + x.enter(x.entry(n, 0), b.left, impossible)
		c.relaxed = min(c.relaxed, estimate)
		if c.relaxed >= needed {
			list = append(list, c)
		}
	}
	x.before[segment] = x.sorted(list)
	return list
}

// keep gives the rule in hand, over the chosen items, to the item that has the
// boundaries just made.
func (x *intersection) keep(score, relaxed float64) {
	x.key = x.key[:0]
	for _, b := range x.made {
		x.key = append(x.key, b.left, b.right)
	}
	number, isNew := x.itemIDs.intern(x.key)
	if isNew {
		x.items = append(x.items, item{score: impossible, boundaries: int32(len(x.boundaries)), lastEdge: none})
		x.boundaries = append(x.boundaries, x.made...)
		x.meter.transientBytes += itemBytes
	}
	it := &x.items[x.firstItem+number]
	if score > it.score {
		it.score, it.relaxed = score, relaxed
	}

	added := edge{score: score, rule: x.ruleID, tails: int32(len(x.tails)), previous: it.lastEdge}
	for _, tail := range x.chosen {
		added.score -= x.items[tail].score
	}
	it.lastEdge = int32(len(x.edges))
	x.edges = append(x.edges, added)
	x.tails = append(x.tails, x.chosen...)
	x.meter.work += queueWork
	x.meter.transientBytes += edgeBytes
}
