package kbest

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// Choice is one of the alternatives that an edge stands for.
type Choice struct {
	Score float64
	ID    int32 // the caller's name for it
}

// Weight is what an edge adds to a derivation: its own score, and the score of
// one of its choices.
type Weight struct {
	Score float64
	// Choices are sorted from the best down. An edge with none is never used.
	Choices []Choice
}

// Step is an edge with one of its choices.
type Step struct {
	Edge   rtg.EdgeID
	Choice int32 // a [Choice.ID]
}

// Derivation is a tree of steps in preorder: each step is followed by the
// derivations of its edge's tails.
type Derivation []Step

// Key maps a derivation to what makes it distinct, given the keys of its tails'
// derivations. It is called once for each derivation that is considered.
type Key func(step Step, tails []int32) int32

// Lister lists derivations on demand. It is not safe for concurrent use. Its
// zero value is ready for Reset, and keeps its memory from one graph to the next.
type Lister struct {
	graph   *rtg.Graph
	weights []Weight
	key     Key
	origins []rtg.EdgeID // nil unless the graph splits another
	cyclic  bool

	nodes    []node
	items    []item
	children []int32 // the items of each item's tails, side by side
	seen     map[nodeKey]struct{}
	tailKeys []int32
}

type nodeKey struct {
	node rtg.NodeID
	key  int32
}

// node is the state of the search at one node.
type node struct {
	found   []int32 // items, best first
	queue   queue
	started bool  // the queue has been given the edges that did not win
	last    int32 // the item whose successors are not yet queued, or none
}

const none = -1

// item is a derivation: an edge with a rank on each of its axes. Axis 0 is its
// choices, and axis i+1 is tail i.
type item struct {
	score    float64
	step     Step
	choice   int32 // rank among the edge's choices
	children int32 // where its tails' items start in Lister.children
	arity    int32 // how many they are
	rank     int32 // its place in its node's list
	axis     int32 // the axis on which it differs from its predecessor
	key      int32
}

// Reset starts on a graph in topological order, with one weight for each edge.
// If key is not nil, only the best derivation of each key is listed.
func (l *Lister) Reset(g *rtg.Graph, weights []Weight, key Key) { l.ResetSplit(g, weights, key, nil) }

// ResetSplit is Reset for a graph that splits the nodes of another, and whose edge
// e copies that one's edge origins[e]. Ties break as they do in the other graph.
// Splitting changes the order in which scores are added, so those that are [Tied]
// count as equal. With no origins it is Reset.
func (l *Lister) ResetSplit(g *rtg.Graph, weights []Weight, key Key, origins []rtg.EdgeID) {
	l.clear(g, weights, key)
	l.origins, l.cyclic = origins, false
	for n := range rtg.NodeID(g.NumNodes()) {
		best := candidate{move: none}
		for e, end := g.Edges(n); e < end; e++ {
			if c, ok := l.corner(e); ok && (best.move == none || l.before(c, best)) {
				best = c
			}
		}
		if best.move != none {
			l.take(n, best)
		}
	}
}

// ResetCyclic starts on any graph. For each node, best gives the top edge of
// its best derivation, or a negative number if it has none; following these
// edges must never lead in a circle. Knuth's algorithm gives such edges.
func (l *Lister) ResetCyclic(g *rtg.Graph, weights []Weight, best []rtg.EdgeID) {
	l.clear(g, weights, nil)
	l.origins, l.cyclic = nil, true
	var seed func(n rtg.NodeID)
	seed = func(n rtg.NodeID) {
		if best[n] < 0 || len(l.nodes[n].found) > 0 {
			return
		}
		for _, t := range g.Tails(best[n]) {
			seed(t)
		}
		if c, ok := l.corner(best[n]); ok {
			l.take(n, c)
		}
	}
	for n := range best {
		seed(rtg.NodeID(n))
	}
}

func (l *Lister) clear(g *rtg.Graph, weights []Weight, key Key) {
	l.graph, l.weights, l.key = g, weights, key
	l.items, l.children = l.items[:0], l.children[:0]
	l.nodes = slices.Grow(l.nodes[:0], g.NumNodes())[:g.NumNodes()]
	for i := range l.nodes {
		n := &l.nodes[i]
		*n = node{found: n.found[:0], queue: n.queue[:0], last: none}
	}
	if clear(l.seen); key != nil && l.seen == nil {
		l.seen = map[nodeKey]struct{}{}
	}
}

// Score returns the score of node n's derivation of the given rank, from 0, and
// whether it has that many.
func (l *Lister) Score(n rtg.NodeID, rank int) (score float64, ok bool) {
	i := l.find(n, rank)
	if i == none {
		return 0, false
	}
	return l.items[i].score, true
}

// Append appends node n's derivation of the given rank to d, if there is one.
func (l *Lister) Append(d Derivation, n rtg.NodeID, rank int) Derivation {
	if i := l.find(n, rank); i != none {
		return l.unpack(d, i)
	}
	return d
}

// Fits reports whether node n's derivation of the given rank has at most so many
// steps. Where tails repeat, a small graph can have derivations too large to unpack.
func (l *Lister) Fits(n rtg.NodeID, rank, steps int) bool {
	i := l.find(n, rank)
	return i == none || l.spend(i, steps) >= 0
}

// spend takes the size of an item's derivation off a budget, until that is overdrawn.
func (l *Lister) spend(i int32, budget int) int {
	budget--
	for _, child := range l.childrenOf(&l.items[i]) {
		if budget >= 0 {
			budget = l.spend(child, budget)
		}
	}
	return budget
}

func (l *Lister) unpack(d Derivation, i int32) Derivation {
	for { // the last child takes no call
		it := &l.items[i]
		if d = append(d, it.step); it.arity == 0 {
			return d
		}
		children := l.childrenOf(it)
		for _, child := range children[:len(children)-1] {
			d = l.unpack(d, child)
		}
		i = children[len(children)-1]
	}
}

func (l *Lister) childrenOf(it *item) []int32 {
	return l.children[it.children:][:it.arity]
}

// find returns the item of the given rank at n, or none. It is the paper's
// LazyKthBest.
func (l *Lister) find(n rtg.NodeID, rank int) int32 {
	state := &l.nodes[n]
	for len(state.found) <= rank {
		if len(state.found) == 0 {
			return none
		}
		if !state.started {
			l.start(n)
		}
		if last := state.last; last != none {
			state.last = none
			l.queueSuccessors(state, last)
		}
		if len(state.queue) == 0 {
			return none
		}
		l.take(n, l.pop(&state.queue))
	}
	return state.found[rank]
}

// start queues the best derivation through each edge of n but the one in use.
func (l *Lister) start(n rtg.NodeID) {
	state := &l.nodes[n]
	state.started = true
	used := l.items[state.found[0]].step.Edge
	for e, end := l.graph.Edges(n); e < end; e++ {
		if c, ok := l.corner(e); ok && e != used {
			l.push(&state.queue, c)
		}
	}
}

// corner returns the best derivation through e, if there is any.
func (l *Lister) corner(e rtg.EdgeID) (candidate, bool) {
	w := &l.weights[e]
	if len(w.Choices) == 0 {
		return candidate{}, false
	}
	score := w.Score + w.Choices[0].Score
	for _, t := range l.graph.Tails(e) {
		found := l.nodes[t].found
		if len(found) == 0 {
			return candidate{}, false
		}
		score += l.items[found[0]].score
	}
	return candidate{score: score, from: none, move: int32(e)}, true
}

// queueSuccessors is the paper's LazyNext. It advances no axis before the one
// that led to this item, so each derivation has one predecessor and is queued
// once, with no set of those seen.
func (l *Lister) queueSuccessors(state *node, from int32) {
	it := l.items[from]
	choices := l.weights[it.step.Edge].Choices
	if it.axis == 0 && int(it.choice)+1 < len(choices) {
		l.push(&state.queue, candidate{score: l.sum(&it, it.choice+1, none, none), from: from})
	}
	tails := l.graph.Tails(it.step.Edge)
	for i := max(it.axis-1, 0); int(i) < len(tails); i++ {
		rank := l.items[l.children[it.children+i]].rank
		if next := l.find(tails[i], int(rank)+1); next != none {
			l.push(&state.queue, candidate{score: l.sum(&it, it.choice, i, next), from: from, move: i + 1})
		}
	}
}

// sum scores an item with another choice, or another item at one tail. It adds
// afresh, in a fixed order, so that rounding never puts a list out of order.
func (l *Lister) sum(it *item, choice, tail, replacement int32) float64 {
	w := &l.weights[it.step.Edge]
	score := w.Score + w.Choices[choice].Score
	for i, child := range l.childrenOf(it) {
		if int32(i) == tail {
			child = replacement
		}
		score += l.items[child].score
	}
	return score
}

// take makes a candidate an item and lists it, unless its key is listed
// already. A repeat still has successors, which may well be new.
func (l *Lister) take(n rtg.NodeID, c candidate) {
	state := &l.nodes[n]
	it := l.realize(c)
	if it.rank = int32(len(state.found)); it.rank > 0 {
		// The later of two tied derivations may have been rounded up.
		it.score = min(it.score, l.items[state.found[it.rank-1]].score)
	}
	state.last = int32(len(l.items))
	if l.key == nil || l.distinct(n, &it) {
		state.found = append(state.found, state.last)
	}
	l.items = append(l.items, it)
}

func (l *Lister) realize(c candidate) item {
	if c.from == none {
		e := rtg.EdgeID(c.move)
		tails := l.graph.Tails(e)
		it := item{score: c.score, step: Step{e, l.weights[e].Choices[0].ID}, children: int32(len(l.children)), arity: int32(len(tails))}
		for _, t := range tails {
			l.children = append(l.children, l.nodes[t].found[0])
		}
		return it
	}
	from := &l.items[c.from]
	it := *from
	if it.score, it.axis = c.score, c.move; it.axis == 0 {
		it.choice++
		it.step.Choice = l.weights[it.step.Edge].Choices[it.choice].ID
		return it
	}
	it.children = int32(len(l.children))
	l.children = append(l.children, l.childrenOf(from)...)
	child := &l.children[it.children+it.axis-1]
	*child = l.nodes[l.graph.Tails(it.step.Edge)[it.axis-1]].found[l.items[*child].rank+1]
	return it
}

func (l *Lister) distinct(n rtg.NodeID, it *item) bool {
	l.tailKeys = l.tailKeys[:0]
	for _, child := range l.childrenOf(it) {
		l.tailKeys = append(l.tailKeys, l.items[child].key)
	}
	it.key = l.key(it.step, l.tailKeys)
	before := len(l.seen)
	l.seen[nodeKey{n, it.key}] = struct{}{}
	return len(l.seen) > before
}
