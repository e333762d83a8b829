package transducer

import (
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// maxJoins bounds the work of one intersection.
const maxJoins = 500_000_000

// intersection is the product of a chart and one reference.
//
// It splits each forest node into subnodes by yield, keeping those whose every
// component is a substring of the reference, none overlapping. Subnodes are told apart by their
// words, not by positions, so each derivation lies in exactly one subnode, even if
// it has empty components or the reference repeats itself.
//
// A rule is read from left to right and takes its tails one at a time, through
// intermediate nodes, so that many frontiers cost a sum and not a product.
type intersection struct {
	chart    *Chart
	strings  *substrings
	subnodes [][]subnode // per forest node
	joins    int

	graph   rtg.Graph
	weights []kbest.Weight
	meaning []meaning // per edge
}

type subnode struct {
	parts []substring
	node  rtg.NodeID
}

// meaning says what an edge of the intersection does: it either takes a tail
// (the last of its own tails) or, if that is negative, completes a step.
type meaning struct {
	tail int
	step kbest.Step
}

// dotted is a rule read up to some token. Its slots hold the substring of each
// component so far, and then for each tail the subnode that was taken, for as long
// as components of it are still to come.
type dotted struct {
	slots []int32
	node  rtg.NodeID // the ways to get here; negative before the first tail
}

// layer gathers edges by the slots that they lead to.
type layer struct {
	slots listSet[int32]
	edges [][]layerEdge
}

type layerEdge struct {
	meaning
	score float64
	tails []rtg.NodeID
}

var onlyChoice = []kbest.Choice{{}}

// build returns the node of the derivations of the whole reference.
func (x *intersection) build() (root rtg.NodeID, ok bool) {
	g := x.chart.forest.Graph()
	x.subnodes = make([][]subnode, g.NumNodes())
	for n := range rtg.NodeID(g.NumNodes()) {
		var done layer
		rank := x.chart.State(n).Rank
		for e, end := g.Edges(n); e < end && !x.overflowed(); e++ {
			w := x.chart.Weights()[e]
			for _, choice := range w.Choices {
				step := kbest.Step{Edge: e, Choice: choice.ID}
				for _, d := range x.read(step, rank) {
					done.add(d.slots[:rank], layerEdge{meaning{-1, step}, w.Score + choice.Score, d.tails()})
				}
			}
		}
		for _, d := range x.commit(&done) {
			x.subnodes[n] = append(x.subnodes[n], subnode{d.slots, d.node})
		}
	}
	for _, p := range x.subnodes[x.chart.forest.Root()] {
		if p.parts[0] == x.strings.whole() {
			return p.node, true
		}
	}
	return 0, false
}

func (x *intersection) overflowed() bool { return x.joins > maxJoins || x.graph.NumEdges() > maxEdges }

// read returns the ways in which one rule spells substrings of the reference.
func (x *intersection) read(step kbest.Step, rank int) []dotted {
	yield, tails := x.chart.Yield(step.Choice), x.chart.forest.Graph().Tails(step.Edge)
	if slices.ContainsFunc(yield, func(t Token) bool { return t >= 0 && x.word(t) == notSubstring }) {
		return nil
	}
	states := []dotted{{slots: make([]int32, rank+len(tails)), node: -1}}
	used := make([]int, len(tails)) // how many components of each tail have been read
	current := 0
	for _, token := range yield {
		switch {
		case token == Break:
			current++
		case token >= 0:
			states = x.extend(states, current, func([]int32) substring { return x.word(token) })
		default:
			tail, part := token.Frontier()
			subnodes, slot := x.subnodes[tails[tail]], rank+tail
			used[tail]++
			last := used[tail] == x.chart.State(tails[tail]).Rank
			if used[tail] == 1 {
				states = x.take(states, current, subnodes, tail, part, slot, last)
				continue
			}
			states = x.extend(states, current, func(slots []int32) substring {
				taken := slots[slot]
				if last {
					slots[slot] = 0
				}
				return subnodes[taken].parts[part]
			})
		}
	}
	return slices.DeleteFunc(states, func(d dotted) bool { return !x.strings.apart(d.slots[:rank]) })
}

func (x *intersection) word(t Token) substring { return x.strings.word(x.chart.Form(t)) }

// extend appends a substring to the current component of each state, and drops
// those that then leave the reference.
func (x *intersection) extend(states []dotted, current int, next func(slots []int32) substring) []dotted {
	return slices.DeleteFunc(states, func(d dotted) bool {
		d.slots[current] = x.strings.join(d.slots[current], next(d.slots))
		return d.slots[current] == notSubstring
	})
}

// take goes on from each state with each subnode of a tail that fits.
func (x *intersection) take(states []dotted, current int, subnodes []subnode, tail, part, slot int, last bool) []dotted {
	var next layer
	var slots []int32
	size := 0
	for _, d := range states {
		if x.joins += len(subnodes); x.overflowed() || size > maxEdges {
			x.joins = maxJoins + 1
			return nil
		}
		slots = append(slots[:0], d.slots...)
		for i, p := range subnodes {
			if slots[current] = x.strings.join(d.slots[current], p.parts[part]); slots[current] == notSubstring || !x.strings.apart(slots[:current+1]) {
				continue
			}
			if !last {
				slots[slot] = int32(i)
			}
			next.add(slots, layerEdge{meaning: meaning{tail: tail}, tails: append(d.tails(), p.node)})
			size++
		}
	}
	return x.commit(&next)
}

func (d dotted) tails() []rtg.NodeID {
	if d.node < 0 {
		return nil
	}
	return append(make([]rtg.NodeID, 0, 2), d.node)
}

func (l *layer) add(slots []int32, e layerEdge) {
	id := l.slots.intern(slots)
	if int(id) == len(l.edges) {
		l.edges = append(l.edges, nil)
	}
	l.edges[id] = append(l.edges[id], e)
}

// commit adds a layer to the graph.
func (x *intersection) commit(l *layer) []dotted {
	states := make([]dotted, len(l.edges))
	for i, edges := range l.edges {
		for _, e := range edges {
			x.graph.AddEdge(e.tails...)
			x.weights = append(x.weights, kbest.Weight{Score: e.score, Choices: onlyChoice})
			x.meaning = append(x.meaning, e.meaning)
		}
		states[i] = dotted{l.slots.at(int32(i)), x.graph.AddNode()}
	}
	return states
}

// original turns the derivation of a subnode at the start of d into one of the
// chart, and returns the rest of d.
func (x *intersection) original(d kbest.Derivation) (out, rest kbest.Derivation) {
	step := x.meaning[d[0].Edge].step
	tails := make([]kbest.Derivation, len(x.chart.forest.Graph().Tails(step.Edge)))
	// In preorder come the edges that took the tails, the last one first, and
	// then the tails' own derivations, the first one first.
	taken, rest := d[1:1+len(tails)], d[1+len(tails):]
	for _, t := range slices.Backward(taken) {
		tails[x.meaning[t.Edge].tail], rest = x.original(rest)
	}
	return append(kbest.Derivation{step}, slices.Concat(tails...)...), rest
}
