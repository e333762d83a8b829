package extract

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// Treelets extracts pairs of dependency treelets as in section 3.4 of Bojar and
// Čmejrek (2007). An internal vertex brings all its dependents into the
// treelet, as internal vertices or as frontiers. The links of internal vertices
// stay inside the pair, and the roots and the frontiers are paired along links.
//
// Unlike GHKM, this asks nothing of what lies below a frontier, so one stray
// link does not spoil every rule above it.
type Treelets struct {
	maxInternal, maxFrontiers int
	states                    States
	sink                      *count.Sink

	source, target dependencies
	weight         float64
	root           int32
	internals      []int32 // of the source treelet
	queue          []int32 // the dependents of those, in the order they are decided
	matching       matching

	rule                     transducer.Rule
	items                    []transducer.Item
	links                    []align.Link
	sourceHeads, targetHeads []int32
	frontiers                []int32 // of the source, left to right
}

// NewTreelets returns an extractor of treelets with at most so many internal
// vertices and frontiers on either side; 0 is no limit.
func NewTreelets(internal, frontiers int, states States, sink *count.Sink) *Treelets {
	return &Treelets{maxInternal: cmp.Or(internal, math.MaxInt32), maxFrontiers: cmp.Or(frontiers, math.MaxInt32), states: states, sink: sink}
}

// SetPair gives the next pair, and reports whether both are dependency trees.
// The source may be binarised.
func (x *Treelets) SetPair(source, target *tree.Tree) bool {
	if !x.source.set(source) || !x.target.set(target) {
		return false
	}
	for i := range x.source.items {
		x.source.items[i].Role, x.source.items[i].Factors = "", nil
	}
	return true
}

// Extract counts the treelet pairs under one alignment.
func (x *Treelets) Extract(links []align.Link, weight float64) {
	link(&x.source, &x.target, links)
	x.weight = weight
	for x.root = range x.source.size() {
		if len(x.source.linked[x.root]) > 0 {
			x.take(x.root, 0)
		}
	}
}

// take makes a source vertex internal, and decides the queue from next on.
func (x *Treelets) take(v int32, next int) {
	queued := len(x.queue)
	x.source.internal[v], x.internals = true, append(x.internals, v)
	x.queue = append(x.queue, x.source.children[v]...)
	x.decide(next)
	x.source.internal[v], x.internals = false, x.internals[:len(x.internals)-1]
	x.queue = x.queue[:queued]
}

// decide makes each queued vertex from next on a frontier or internal, in every way.
func (x *Treelets) decide(next int) {
	s := &x.source
	if next == len(x.queue) {
		for _, root := range s.linked[x.root] {
			x.pair(root)
		}
		return
	}
	internals, frontiers := x.maxInternal-len(x.internals), x.maxFrontiers-len(s.open)
	if len(x.queue)-next-internals > frontiers {
		return
	}
	v := x.queue[next]
	if frontiers > 0 && len(s.linked[v]) > 0 {
		s.open = append(s.open, v)
		x.decide(next + 1)
		s.open = s.open[:len(s.open)-1]
	}
	if internals > 0 {
		x.take(v, next+1)
	}
}

// pair counts the source treelet with the target treelet at root, if there is
// one. There is no choice: a target vertex must be internal if it has no link,
// or one to an internal vertex, and cannot be otherwise.
func (x *Treelets) pair(root int32) {
	s, t := &x.source, &x.target
	missing := 0
	for _, v := range x.internals {
		missing += len(s.linked[v])
	}
	t.open = t.open[:0]
	internals := 0
	for i := root; i < t.end[root]; i++ {
		if t.vertex[i] != i {
			continue
		}
		inside := 0
		for _, v := range t.linked[i] {
			if s.internal[v] {
				inside++
			}
		}
		t.internal[i] = inside == len(t.linked[i])
		if t.internal[i] {
			missing -= inside
			internals++
		} else if inside == 0 {
			t.open = append(t.open, i)
			i = t.end[i] - 1
		} else {
			return
		}
	}
	if missing == 0 && internals <= x.maxInternal && x.matching.find(s, t) {
		x.write(root)
	}
}

// write counts the current pair of treelets.
func (x *Treelets) write(root int32) {
	s, t, r := &x.source, &x.target, &x.rule
	state := func(v int32) transducer.State { return t.state(x.states, span{v, t.end[v]}) }
	x.frontiers = x.frontiers[:0]
	r.Source, x.sourceHeads = s.treelet(r.Source[:0], x.sourceHeads[:0], x.root, func(v int32) transducer.Item {
		x.frontiers = append(x.frontiers, v)
		partner := t.open[slices.Index(x.matching.partner, slices.Index(s.open, v))]
		return transducer.Item{Kind: transducer.Frontier, Label: s.items[v].Label, State: state(partner)}
	})
	x.items, x.targetHeads = t.treelet(x.items[:0], x.targetHeads[:0], root, func(v int32) transducer.Item {
		partner := s.open[x.matching.partner[slices.Index(t.open, v)]]
		return transducer.Item{Kind: transducer.Frontier, Var: slices.Index(x.frontiers, partner), Role: t.items[v].Role}
	})
	x.items[0].Role = ""
	r.State = state(root).Name
	r.Target = append(r.Target[:0], x.items)
	x.links = x.links[:0]
	for i, v := range x.sourceHeads {
		for _, w := range s.linked[v] {
			x.links = append(x.links, align.Link{Source: int32(i), Target: int32(slices.Index(x.targetHeads, w))})
		}
	}
	x.sink.Add(r, x.weight, x.links)
}
