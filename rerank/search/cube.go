package search

import (
	"math"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search/internal/boundary"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

func init() { methods["cube"] = cubeSearch }

const (
	scoutBeam  = 4
	marginRoot = 0.5
	slackShare = 0.5
)

const none = -1

// cube is the memory of one cube-pruning search, which the next one reuses.
type cube struct {
	scoring
	graph *rtg.Graph

	nodes  []span // per node, its items from the best down
	items  []item
	states []boundary.State // the rows of the items
	arcs   []arc
	tails  []int32 // the items at the arcs' tails
	pruned bool

	edgeBest []float64 // per edge, the best score of its arcs
	slack    []float64 // per node

	// The node under construction.
	root        bool
	width       int
	margin, top float64
	firstArc    int32
	queue       heap
	rows        []boundary.State // of its arcs
	seen        rowSet
	fresh       []item
	order       []scored
	tailRows    []int32

	lister kbest.Lister
}

// item is the partial derivations of a node that have one state.
type item struct {
	score float64 // of the best
	row   int32   // where its row starts in states
	best  int32   // an arc
	last  int32   // the head of the list of its arcs
}

// arc is a rule applied to one item at each tail: a cell of an edge's cube.
type arc struct {
	score float64 // of this step alone
	edge  rtg.EdgeID
	rule  int32
	tails int32 // where they start in cube.tails
	next  int32 // another arc of the same item, or none
}

var cubes = sync.Pool{New: func() any { return new(cube) }}

func cubeSearch(p *problem) Result {
	c := cubes.Get().(*cube)
	defer cubes.Put(c)
	c.search(p)
	if p.K == 1 && !p.Hypergraph {
		t := p.chart.Translation(c.appendBest(nil, c.rootItem()))
		rerank.Rescore(t, p.inner...)
		return listResult([]*transducer.Translation{t}, !c.pruned)
	}
	h := c.hypergraph(p)
	list := p.first(h.translations(&c.lister, p.Repeats == rerank.Drop))
	if c.pruned && len(list) < p.K {
		list = p.complete(list)
	}
	rerank.Sort(list) // scoring afresh can part ties
	r := listResult(list, !c.pruned)
	if p.Hypergraph {
		r.Hypergraph = h
	}
	return r
}

// search makes two sweeps. A narrow one finds out how far each node lies from
// the best translation, so that the wide one can spend its beam where it counts.
func (c *cube) search(p *problem) {
	c.reset(p)
	c.graph = p.chart.Forest().Graph()
	c.slack = zeroed(c.slack, c.graph.NumNodes())
	beam := max(p.Beam, p.K)
	margin := math.Inf(1)
	if c.scale > 0 {
		margin = c.scale * marginRoot * math.Sqrt(float64(beam))
	}
	if beam > scoutBeam {
		c.sweep(scoutBeam, margin)
		if !c.pruned {
			return
		}
		c.measureSlack()
	}
	c.sweep(beam, margin)
}

func (c *cube) sweep(beam int, margin float64) {
	c.nodes, c.items, c.states = c.nodes[:0], c.items[:0], c.states[:0]
	c.arcs, c.tails, c.pruned = c.arcs[:0], c.tails[:0], false
	c.edgeBest = zeroed(c.edgeBest, c.graph.NumEdges())
	for n := range rtg.NodeID(c.graph.NumNodes()) {
		first := int32(len(c.items))
		if slack := float64(slackShare * c.slack[n]); slack > margin {
			c.pruned = true
		} else {
			c.fill(n, beam, margin-slack)
		}
		c.nodes = append(c.nodes, span{first, int32(len(c.items))})
	}
}

// measureSlack sets each node's slack: by how much the best derivation that
// passes through it falls short of the best of all, as far as the last sweep saw.
func (c *cube) measureSlack() {
	root := rtg.NodeID(c.graph.NumNodes() - 1)
	for n := range root {
		c.slack[n] = math.Inf(1)
	}
	for n := root; n >= 0; n-- {
		items := c.nodes[n]
		if items.first == items.end {
			continue
		}
		for e, end := c.graph.Edges(n); e < end; e++ {
			slack := c.slack[n] + (c.items[items.first].score - c.edgeBest[e])
			for _, t := range c.graph.Tails(e) {
				c.slack[t] = min(c.slack[t], slack)
			}
		}
	}
}

// fill gives a node its items: at most beam arcs, within margin of the best.
func (c *cube) fill(n rtg.NodeID, beam int, margin float64) {
	c.root, c.width = int(n) == c.graph.NumNodes()-1, c.scoring.width(n)
	c.margin, c.top, c.firstArc = margin, math.Inf(-1), int32(len(c.arcs))
	c.queue, c.rows, c.fresh = c.queue[:0], c.rows[:0], c.fresh[:0]
	c.seen.reset(c.width)
	for e, end := c.graph.Edges(n); e < end; e++ {
		c.offerCorner(e)
	}
	for ; beam > 0 && len(c.queue) > 0 && !c.hopeless(c.queue[0].score); beam-- {
		next := c.queue.pop()
		c.recombine(next)
		c.offerNeighbours(next.id)
	}
	c.pruned = c.pruned || len(c.queue) > 0
	c.keepItems()
}

func (c *cube) hopeless(score float64) bool { return score < c.top-c.margin }

// offerCorner offers an edge's best rule over the best item of each tail.
func (c *cube) offerCorner(e rtg.EdgeID) {
	c.edgeBest[e] = math.Inf(-1)
	rules, at := c.edges[e], len(c.tails)
	if rules.first == rules.end {
		return
	}
	for _, t := range c.graph.Tails(e) {
		if c.nodes[t].first == c.nodes[t].end {
			c.tails = c.tails[:at]
			return
		}
		c.tails = append(c.tails, c.nodes[t].first)
	}
	if !c.offer(e, rules.first, int32(at), len(c.tails)-at) {
		c.tails = c.tails[:at]
	}
}

// offerNeighbours offers the cells that follow an arc. A cell follows only the one
// before it on the last axis where it has moved, so each is offered once, with
// no record of those seen.
func (c *cube) offerNeighbours(id int32) {
	from := c.arcs[id]
	nodes := c.graph.Tails(from.edge)
	for i := len(nodes) - 1; i >= 0; i-- {
		items, current := c.nodes[nodes[i]], c.tails[int(from.tails)+i]
		if current+1 < items.end {
			at := len(c.tails)
			for _, tail := range c.tails[from.tails:][:len(nodes)] {
				c.tails = append(c.tails, tail)
			}
			c.tails[at+i]++
			if !c.offer(from.edge, from.rule, int32(at), len(nodes)) {
				c.tails = c.tails[:at]
			}
		}
		if current > items.first {
			return
		}
	}
	if from.rule+1 < c.edges[from.edge].end {
		c.offer(from.edge, from.rule+1, from.tails, len(nodes))
	}
}

// offer scores a cell, and reports whether it was good enough to be queued.
func (c *cube) offer(e rtg.EdgeID, ruleID, tails int32, arity int) bool {
	below := c.gather(c.tails[tails:][:arity])
	at := len(c.rows)
	c.rows = slices.Grow(c.rows, c.width)[:at+c.width]
	r, row := &c.rules[ruleID], c.rows[at:]
	own := c.chart.Weights()[e].Score + r.score + c.apply(row, e, r, c.states, c.tailRows)
	if c.root {
		own += c.finish(row)
		clear(row) // nothing follows, so all arcs recombine
	}
	score := own + below
	if score > c.edgeBest[e] {
		c.edgeBest[e] = score
	}
	if c.hopeless(score) {
		c.rows, c.pruned = c.rows[:at], true
		return false
	}
	if score > c.top {
		c.top = score
	}
	c.queue.push(scored{score, int32(len(c.arcs))})
	c.arcs = append(c.arcs, arc{own, e, ruleID, tails, none})
	return true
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

// recombine adds an arc to the item that has its state.
func (c *cube) recombine(a scored) {
	id, added := c.seen.intern(c.rows[int(a.id-c.firstArc)*c.width:][:c.width])
	if added {
		c.fresh = append(c.fresh, item{score: a.score, best: a.id, last: a.id})
		return
	}
	it := &c.fresh[id]
	c.arcs[a.id].next, it.last = it.last, a.id
	if a.score > it.score {
		it.score, it.best = a.score, a.id
	}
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

func (c *cube) rootItem() int32 { return int32(len(c.items) - 1) }

func (c *cube) tailsOf(a *arc) []int32 { return c.tails[a.tails:][:len(c.graph.Tails(a.edge))] }

// appendBest appends the best derivation of an item.
func (c *cube) appendBest(d kbest.Derivation, id int32) kbest.Derivation {
	a := &c.arcs[c.items[id].best]
	d = append(d, kbest.Step{Edge: a.edge, Choice: c.rules[a.rule].id})
	for _, tail := range c.tailsOf(a) {
		d = c.appendBest(d, tail)
	}
	return d
}
