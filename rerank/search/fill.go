package search

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank/search/internal/boundary"
	"github.com/coppice-mt/coppice/rtg"
)

// filling is the work on one node: finding the best cells of its edges' cubes.
//
// A join is a place in a rule's yield where two symbols meet, so that n-grams may
// reach across it.
//
// Classic cube pruning walks from a cell to its neighbours, and stops where the
// scores fall. But the best cells are those whose words happen to fit, and they
// lie scattered behind bad ones. So this walks each rule from left to right, by
// branch and bound, allowing each join not yet seen a fixed gain. A bad
// join is then met once for all the cells that share it, as in the grouping
// of Heafield, Koehn and Lavie (2013), and most cells cost one cached look-up.
type filling struct {
	root        bool
	width       int
	beam        int
	margin      float64
	allowedGain float64 // what a join may be expected to gain, at best
	threshold   float64 // cells below it are of no use

	// The cell being walked.
	edge        rtg.EdgeID
	rule        int32
	walk        []symbol
	chosen      []int32          // an item for each tail
	frames      []boundary.State // per symbol and model, the component's state before it
	prefixBeams []shortlist      // per symbol that opens an inner tail, the partial cells so far
	wholeGain   float64          // for what is only known of a whole cell
	certain     float64          // the part of that which local features and stateless trackers give

	// The cells that were above the threshold.
	ranked    []scored
	cells     []arc
	cellTails []int32
	rows      []boundary.State

	seen  rowSet
	fresh []item
	order []scored
}

// fill gives a node its items: at most beam arcs, within margin of the best.
func (c *cube) fill(n rtg.NodeID, beam int, margin float64) {
	c.root, c.width = int(n) == c.graph.NumNodes()-1, c.rowWidth(n)
	c.beam, c.margin, c.threshold = beam, margin, math.Inf(-1)
	c.ranked, c.cells, c.cellTails, c.rows = c.ranked[:0], c.cells[:0], c.cellTails[:0], c.rows[:0]
	for _, e := range c.rankEdges(n) {
		c.walkEdge(rtg.EdgeID(e.id))
	}
	c.trim()
	c.recombine()
	c.keepItems()
}

// rankEdges returns the usable edges of a node, by the scores of their corners:
// the best rule over the best items. Good edges first make the threshold rise early.
func (c *cube) rankEdges(n rtg.NodeID) []scored {
	c.order = c.order[:0]
	row := zeroed(c.rows, c.width)
	for e, end := c.graph.Edges(n); e < end; e++ {
		c.edgeBest[e] = math.Inf(-1)
		if !c.chooseBest(e) {
			continue
		}
		r := &c.rules[c.edges[e].first]
		score := c.gather(c.chosen) + c.chart.RuleWeights()[e].Score + r.score
		score += c.apply(row, e, r, c.states, c.tailRows)
		if c.root {
			score += c.finish(row)
		}
		c.edgeBest[e] = score
		c.order = append(c.order, scored{score, int32(e)})
	}
	c.rows = row[:0]
	slices.SortFunc(c.order, bestFirst)
	return c.order
}

// chooseBest chooses the best item of each tail, and reports whether e can be used.
func (c *cube) chooseBest(e rtg.EdgeID) bool {
	c.chosen = c.chosen[:0]
	for _, t := range c.graph.Tails(e) {
		if c.nodes[t].first == c.nodes[t].end {
			return false
		}
		c.chosen = append(c.chosen, c.nodes[t].first)
	}
	return c.edges[e].first < c.edges[e].end
}

// gather notes where the rows of some items are, and returns their summed score.
func (c *cube) gather(items []int32) (score float64) {
	c.tailRows = c.tailRows[:0]
	for _, id := range items {
		score += c.items[id].score
		c.tailRows = append(c.tailRows, c.items[id].row)
	}
	return score
}

func (c *cube) walkEdge(e rtg.EdgeID) {
	c.chooseBest(e)
	c.edge = e
	base := c.gather(c.chosen) + c.chart.RuleWeights()[e].Score
	for c.rule = c.edges[e].first; c.rule < c.edges[e].end; c.rule++ {
		r := &c.rules[c.rule]
		c.wholeGain = c.gainOfWhole()
		bound := base + r.score + c.wholeGain + float64(c.allowedGain*float64(r.joins))
		if bound < c.threshold {
			c.pruned = true
			continue
		}
		c.walk = c.symbolsOf(r)
		c.frames = zeroed(c.frames, (len(c.walk)+1)*len(c.models))
		if len(c.chosen) > 2 {
			c.resetPrefixBeams()
		}
		c.extend(0, bound)
	}
}

// gainOfWhole returns what a cell of the current rule may gain once it is whole:
// at the sentence boundaries, and from trackers. These see a rule only with its
// tails, so what they give over the best items stands in for the rule's own score.
func (c *cube) gainOfWhole() (gain float64) {
	if c.root {
		gain = 2 * c.allowedGain
	}
	c.certain = c.chart.LocalScore(c.step())
	if len(c.trackers) == 0 {
		return gain + c.certain
	}
	c.chooseBest(c.edge)
	c.gather(c.chosen)
	c.frames = zeroed(c.frames, len(c.trackers))
	var surprise float64
	for i := range c.trackers {
		c.track(i, c.frames, c.step(), c.states, c.tailRows)
		if t := &c.trackers[i]; t.stateless {
			c.certain += t.score()
		} else {
			gain = gain + t.score()
			surprise = c.allowedGain
		}
	}
	return gain + surprise + c.certain
}

func (c *cube) step() kbest.Step { return kbest.Step{Edge: c.edge, Choice: c.rules[c.rule].id} }

func (c *cube) resetPrefixBeams() {
	for len(c.prefixBeams) < len(c.walk) {
		c.prefixBeams = append(c.prefixBeams, shortlist{})
	}
	for i := range c.walk {
		c.prefixBeams[i].reset()
	}
}

// extend walks on from a symbol. The bound is the score of the cell if the tails
// still to come take their best items, and the joins gain all that is allowed.
func (c *cube) extend(at int, bound float64) {
	for ; at < len(c.walk); at++ {
		p := &c.walk[at]
		switch {
		case p.opens:
			c.branch(at, bound)
			return
		case p.tail == componentEnd:
			continue // the frame after it stays empty
		case p.tail == wordRun:
			bound += c.meet(at, c.runs[p.at:])
		default:
			bound += c.meet(at, c.states[int(c.tailRows[p.tail]+p.at)+len(c.trackers):])
		}
		if bound < c.threshold {
			c.pruned = true
			return
		}
	}
	c.accept(bound - c.wholeGain)
}

// branch tries the items of the tail that a symbol opens.
func (c *cube) branch(at int, bound float64) {
	p := &c.walk[at]
	among := c.nodes[c.graph.Tails(c.edge)[p.tail]]
	items := c.items[among.first:among.end]
	column := int(p.at) + len(c.trackers)
	for i := range items {
		it := &items[i]
		score := bound
		if i > 0 {
			score += it.score - items[0].score
		}
		if score < c.threshold {
			c.pruned = true
			return
		}
		score += c.meet(at, c.states[int(it.row)+column:])
		if score < c.threshold {
			c.pruned = true
			continue
		}
		if p.opensInner && !c.prefixBeams[at].admit(score, c.beam) {
			c.pruned = true
			continue
		}
		c.chosen[p.tail], c.tailRows[p.tail] = among.first+int32(i), it.row
		c.extend(at+1, score)
	}
}

// meet appends a symbol, whose state in each model is given, to its component. It
// returns by how much that changes the bound.
func (c *cube) meet(at int, states []boundary.State) float64 {
	n := len(c.models)
	frames := c.frames[at*n:]
	if !c.walk[at].meets {
		for i := range n {
			frames[n+i] = states[i]
		}
		return 0
	}
	change := -c.allowedGain
	for i := range c.models {
		m := &c.models[i]
		joined, gain := m.Join(frames[i], states[i])
		frames[n+i] = joined
		change += float64(m.weight * gain)
	}
	return change
}

// accept completes the cell that was walked, and keeps it if it is above the threshold.
func (c *cube) accept(score float64) {
	first := len(c.rows)
	for range c.trackers {
		c.rows = append(c.rows, boundary.State{})
	}
	for at := range c.walk {
		for i := 0; c.walk[at].tail == componentEnd && i < len(c.models); i++ {
			c.rows = append(c.rows, c.frames[at*len(c.models)+i])
		}
	}
	row := c.rows[first:]
	score += c.certain
	for i := range c.trackers {
		if !c.trackers[i].stateless {
			c.track(i, row, c.step(), c.states, c.tailRows)
			score += c.trackers[i].score()
		}
	}
	if c.root {
		score += c.finish(row)
		clear(row) // nothing follows, so all arcs recombine
	}
	if score > c.edgeBest[c.edge] {
		c.edgeBest[c.edge] = score
	}
	if score < c.threshold {
		c.rows, c.pruned = c.rows[:first], true
		return
	}
	c.ranked = append(c.ranked, scored{score, int32(len(c.cells))})
	c.cells = append(c.cells, arc{edge: c.edge, rule: c.rule, tails: int32(len(c.cellTails))})
	c.cellTails = append(c.cellTails, c.chosen...)
	if score-c.margin > c.threshold {
		c.threshold = score - c.margin
	}
	if len(c.ranked)-c.beam > c.beam/2 {
		c.trim()
	}
}

// trim keeps the best cells, and raises the threshold to them if the beam is full.
func (c *cube) trim() {
	if len(c.ranked) <= c.beam {
		return
	}
	c.ranked = keepBest(c.ranked, c.beam)
	c.pruned = true
	c.threshold = max(c.threshold, justAbove(c.ranked[c.beam-1].score))
}

// recombine makes the kept cells arcs, and those with one state an item.
func (c *cube) recombine() {
	c.seen.reset(c.width)
	c.fresh = c.fresh[:0]
	top := math.Inf(-1)
	for _, cell := range c.ranked {
		top = max(top, cell.score)
	}
	for _, cell := range c.ranked {
		if cell.score < top-c.margin {
			c.pruned = true
			continue
		}
		id, added := c.seen.intern(c.rows[int(cell.id)*c.width:][:c.width])
		if added {
			c.fresh = append(c.fresh, item{last: none})
		}
		it := &c.fresh[id]
		better := added || c.beats(cell, it)
		if better {
			it.score = cell.score
			it.best = int32(len(c.arcs))
		}
		if better || c.keepsArcs {
			c.addArc(it, cell)
		}
	}
}

func (c *cube) addArc(it *item, cell scored) {
	a := c.cells[cell.id]
	tails := c.cellTails[a.tails:][:len(c.graph.Tails(a.edge))]
	a.score = cell.score
	a.tails = int32(len(c.tails))
	a.next = it.last
	for _, id := range tails {
		a.score -= c.items[id].score
		c.tails = append(c.tails, id)
	}
	it.last = int32(len(c.arcs))
	c.arcs = append(c.arcs, a)
}

// keepItems sorts the node's items and adds them to the rest.
func (c *cube) keepItems() {
	c.order = c.order[:0]
	for id := range c.fresh {
		c.order = append(c.order, scored{c.fresh[id].score, int32(id)})
	}
	slices.SortFunc(c.order, bestFirst)
	for _, o := range c.order {
		it := c.fresh[o.id]
		it.row = int32(len(c.states))
		c.items, c.states = append(c.items, it), append(c.states, c.seen.row(o.id)...)
	}
}
