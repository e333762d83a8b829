package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// pass intersects the grammar with the language models, bottom-up and with full
// states, but builds only what the sieve's outside scores let reach a floor. If
// any derivation reaches the floor, the pass finds it.
type pass struct {
	sieve   *sieve
	fringes *fringes
	floor   float64
	bound   float64 // on all derivations, by the last sifting
	// everyWay keeps all ways to each state, for lists, and not just the best.
	everyWay bool

	nodes      []passNode
	items      []item
	boundaries []boundary
	vertices   []vertex
	ways       []way
	lists      pairs

	current, next, finished layer
	candidates              []candidate
	discontiguous           bool // whether the tail being taken is
	work, budget            int
}

// passNode holds the items of a node, sorted by how they start.
type passNode struct {
	built bool
	items []item
	empty int32 // the vertex of the empty string, or none
	// The rows and columns in which the items have their entries.
	first []start
	last  []ending
}

// item is the best derivation of a node that has given boundaries.
type item struct {
	score       float64
	vertex      int32
	left        int32 // its first fringe, if its rank is 1
	row, column int32 // its entry in the node's matrix
	boundaries  int32 // where those of its components start in pass.boundaries
}

// dotted is a term read as far as some piece.
type dotted struct {
	score       float64 // without the term's own
	boundary            // of the component being read
	done        int32   // the list of the boundaries of the components before
	taken       int32   // the list of the tails of rank above 1, with their items
	row, column int32   // its entry in the matrix of the term so far

	// Most states lead nowhere, so a state's vertex stays unmade until it is
	// needed. Until then it notes its last tail, and the rule if that is complete.
	vertex int32 // none before the first tail
	last   step
	rule   int32
}

// run builds every node, and reports whether the budget was enough.
//
// Whenever it has done patience times the work of the sieve, it sifts again with
// the true scores of the nodes so far, which lowers the outside scores of the
// others. So small nodes come first: their items are cheap, and stand beside the
// dear ones. A sieve that has learned from a pass serves no other.
func (p *pass) run(s *sieve, floor float64, everyWay bool, patience float64, budget int) bool {
	p.sieve, p.fringes, p.floor, p.everyWay, p.work, p.budget = s, &s.junctions.fringes, floor, everyWay, 0, budget
	p.items, p.boundaries, p.vertices, p.ways = p.items[:0], p.boundaries[:0], p.vertices[:0], p.ways[:0]
	p.nodes = append(p.nodes[:0], make([]passNode, len(s.nodes))...)
	p.lists.reset()
	p.bound = math.Inf(1)
	sifted := 0
	for _, n := range s.grammar.smallestFirst {
		if float64(p.work-sifted) >= patience*float64(s.work) {
			bound, ok := s.sift(p.nodes, budget-p.work)
			if p.work += s.work; !ok {
				return false
			}
			p.bound, sifted = min(p.bound, max(bound, floor)), p.work
		}
		if p.build(n); p.work > budget {
			return false
		}
	}
	return true
}

func (p *pass) build(n rtg.NodeID) {
	s, node := p.sieve, passNode{empty: none, built: true}
	var total *matrix
	if id := s.nodes[n].matrix; id != none {
		total = s.matrices[id]
		s.focus(total)
	}
	p.finished.reset()
	for i := range s.nodes[n].terms {
		t := &s.nodes[n].terms[i]
		if !t.reaches(p.floor) || p.work > p.budget {
			continue
		}
		for _, d := range p.read(t) {
			if d.vertex != unmade {
				d.last = step{from: d.vertex, tail: none}
			}
			d.score, d.taken, d.vertex, d.rule = d.score+t.score, 0, unmade, t.rule
			if t.matrix == none {
				node.empty = p.record(&d, node.empty)
				continue
			}
			m := s.matrices[t.matrix]
			if d.row, d.column = s.rowOf[m.first[d.row]], s.columnOf[m.last[d.column]]; p.promising(&d, total) {
				p.merge(&p.finished, &d)
			}
		}
	}
	if len(p.finished.states) > 0 {
		p.keep(&node, int(s.grammar.rank(n)))
		node.first, node.last = slices.Clone(total.first), slices.Clone(total.last) // to outlast a sifting
	}
	p.nodes[n] = node
}

// keep turns the finished states into the items of a node.
func (p *pass) keep(node *passNode, rank int) {
	states := p.finished.states
	slices.SortFunc(states, func(a, b dotted) int { return cmp.Or(int(a.row-b.row), int(a.left-b.left)) })
	p.work += len(states) * stateCost
	first := len(p.items)
	for _, d := range states {
		p.items = append(p.items, item{d.score, p.vertexOf(&d), d.left, d.row, d.column, int32(len(p.boundaries))})
		if rank == 1 {
			p.boundaries = append(p.boundaries, d.boundary)
			continue
		}
		at := len(p.boundaries)
		for list := d.done; list != 0; list = p.lists.all[list][0] {
			b := p.lists.all[p.lists.all[list][1]]
			p.boundaries = slices.Insert(p.boundaries, at, boundary{b[0], b[1]})
		}
	}
	node.items = p.items[first:]
}

// promising reports whether a state, in its entry of m, may reach the floor.
func (p *pass) promising(d *dotted, m *matrix) bool {
	return m.outside != nil && d.score+m.outside[int(d.row)*len(m.last)+int(d.column)] >= p.floor
}

// read returns the promising states at the end of a term.
func (p *pass) read(t *term) []dotted {
	tails := p.sieve.grammar.rules[t.rule].tails
	begin := dotted{vertex: none}
	for at, tail := range tails {
		if t.empty&(1<<at) != 0 {
			if p.nodes[tail].empty == none {
				return nil
			}
			begin.vertex = p.reach(none, step{from: begin.vertex, tail: p.nodes[tail].empty, label: int32(at)}, 0)
		}
	}
	p.current.states = append(p.current.states[:0], begin)
	var before *matrix
	for i := range t.pieces {
		piece := &t.pieces[i]
		if len(p.current.states) == 0 || piece.upTo.outside == nil {
			return nil
		}
		if piece.kind == newTail {
			p.takeTail(before, piece, tails[piece.tail])
			p.current, p.next = p.next, p.current
		} else {
			p.advance(piece)
		}
		before = piece.upTo
	}
	return p.current.states
}

// advance moves each state over a piece that leaves no choice.
func (p *pass) advance(piece *piece) {
	kept := p.current.states[:0]
	p.work += len(p.current.states) * stateCost
	for _, d := range p.current.states {
		var change float64
		switch piece.kind {
		case wordRun:
			d.boundary, change = p.fringes.appendWords(d.boundary, piece.words)
			change -= piece.score
		case knownTail:
			d.boundary, change = p.fringes.join(d.boundary, p.boundaries[p.takenAt(d.taken, piece.tail)+piece.part])
		default:
			if piece.part > 0 {
				d.done, d.boundary = p.lists.intern(d.done, p.lists.intern(d.left, d.right)), boundary{}
			}
		}
		if d.score, d.column = d.score+change, 0; p.promising(&d, piece.upTo) {
			kept = append(kept, d)
		}
	}
	p.current.states = kept
}

// takenAt returns where the boundaries of the item taken for a tail start.
func (p *pass) takenAt(list, tail int32) int32 {
	for {
		if taken := p.lists.all[p.lists.all[list][1]]; taken[0] == tail {
			return taken[1]
		}
		list = p.lists.all[list][0]
	}
}
