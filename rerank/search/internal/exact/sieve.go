package exact

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// sieve runs inside and outside over how the strings of each node start and end.
//
// That scores the words that meet at every junction, and longer n-grams across
// junctions optimistically. So its outside scores bound what any item can become,
// and a rule whose best derivation falls below a score already reached is of no use.
//
// A node of rank above 1 has a single entry, for unknown words at both ends.
type sieve struct {
	grammar   *grammar
	optimist  *optimist
	junctions junctions
	floor     float64 // no outside score is kept that leads only below it

	nodes    []sieveNode
	earlier  []sieveNode // those of the sifting before
	terms    []term
	pieces   []piece
	runs     []word
	matrices []*matrix
	joins    table // (left, right) → matrix; (^start, ending) → matrix of one entry

	// rowOf and columnOf give the place of each start and ending in the matrix of
	// the node being worked on.
	rowOf, columnOf []int32

	slab          []matrix
	labels        []int32
	memory        []float64
	vector, other []float64
	links         []link
	rows          []int
	order         []int32
	work, budget  int // in matrix entries
}

type sieveNode struct {
	matrix              int32   // or none, if it has only the empty string
	empty, emptyOutside float64 // of the empty string
	terms               []term
	joins               []*matrix // made for its terms
}

// run tells strings apart by depth words at each end. It returns a bound on all
// derivations, or false if it could not afford one.
func (s *sieve) run(g *grammar, o *optimist, depth int, floor float64, budget int) (bound float64, ok bool) {
	s.grammar, s.optimist, s.floor = g, o, floor
	s.junctions.reset(o, len(g.unknown), depth)
	return s.sift(nil, budget)
}

// sift is the work of run. It takes the nodes that a pass has built as they are.
func (s *sieve) sift(passed []passNode, budget int) (bound float64, ok bool) {
	g := s.grammar
	s.work, s.budget = 0, budget
	s.nodes, s.earlier = s.earlier, s.nodes
	s.nodes, s.terms, s.pieces, s.runs, s.matrices = s.nodes[:0], s.terms[:0], s.pieces[:0], s.runs[:0], s.matrices[:0]
	s.labels, s.memory, s.rowOf, s.columnOf, s.slab = s.labels[:0], s.memory[:0], s.rowOf[:0], s.columnOf[:0], s.slab[:0]
	s.joins.reset()
	for n := range g.goal() + 1 {
		if passed != nil && passed[n].built {
			s.adopt(&passed[n], s.earlier[n].empty)
		} else if !s.inside(n) {
			return 0, false
		}
	}
	if s.nodes[g.goal()].matrix == none {
		return impossible, true
	}
	goal := s.matrices[s.nodes[g.goal()].matrix]
	s.needOutside(goal)
	goal.outside[0] = 0
	for n := g.goal(); n >= 0; n-- {
		s.outside(&s.nodes[n])
	}
	return goal.inside[0], true
}

// useful marks the rules that some derivation may use and still reach the floor.
func (s *sieve) useful(floor float64) []bool {
	marked := make([]bool, len(s.grammar.rules))
	for _, node := range s.nodes {
		for _, t := range node.terms {
			marked[t.rule] = marked[t.rule] || t.reaches(floor)
		}
	}
	return marked
}

func (t *term) reaches(floor float64) bool { return t.marginal >= floor && t.marginal != impossible }

func (s *sieve) inside(n rtg.NodeID) bool {
	firstTerm, firstMatrix := len(s.terms), len(s.matrices)
	if !s.listTerms(n) {
		return false
	}
	terms := s.terms[firstTerm:]
	node := sieveNode{matrix: none, empty: impossible, emptyOutside: impossible, terms: terms, joins: s.matrices[firstMatrix:]}
	if len(terms) > 0 && terms[0].matrix == none {
		node.empty = terms[0].score
	}
	if len(terms) > 0 && terms[len(terms)-1].matrix != none {
		node.matrix = s.sum(terms)
	}
	s.nodes = append(s.nodes, node)
	return s.work <= s.budget
}

// adopt is inside for a node whose items are known, given the score of its empty string.
func (s *sieve) adopt(built *passNode, empty float64) {
	node := sieveNode{matrix: none, empty: impossible, emptyOutside: impossible}
	if built.empty != none {
		node.empty = empty
	}
	if len(built.items) > 0 {
		m := matrix{first: built.first, last: built.last}
		m.inside = s.numbers(len(m.first) * len(m.last))
		for _, it := range built.items {
			entry := &m.row(m.inside, int(it.row))[it.column]
			*entry = max(*entry, it.score)
		}
		node.matrix = s.newMatrix(m)
	}
	s.nodes = append(s.nodes, node)
}

// leads reports whether term i is the best of those that have its matrix.
func leads(terms []term, i int) bool {
	return terms[i].matrix != none && (i == 0 || terms[i-1].matrix != terms[i].matrix)
}

// sum returns a matrix that has the best of the terms in each entry.
func (s *sieve) sum(terms []term) int32 {
	for len(s.rowOf) < max(len(s.junctions.first), len(s.junctions.last)) {
		s.rowOf, s.columnOf = append(s.rowOf, none), append(s.columnOf, none)
	}
	var total matrix
	total.first = s.union(terms, s.rowOf, func(m *matrix) []start { return m.first })
	total.last = s.union(terms, s.columnOf, func(m *matrix) []ending { return m.last })
	if !s.affords(&total) {
		return none
	}
	total.inside = s.numbers(len(total.first) * len(total.last))
	for i, t := range terms {
		if !leads(terms, i) {
			continue
		}
		m := s.matrices[t.matrix]
		columns := s.columns(m)
		for r, w := range m.first {
			to := total.row(total.inside, int(s.rowOf[w]))
			for c, v := range m.row(m.inside, r) {
				to[columns[c]] = max(to[columns[c]], v+t.score)
			}
		}
		s.work += len(m.inside)
	}
	return s.newMatrix(total)
}

// union returns the labels that the terms have on one side, and sets their places.
func (s *sieve) union(terms []term, place []int32, side func(*matrix) []int32) []int32 {
	first := len(s.labels)
	for i, t := range terms {
		if !leads(terms, i) {
			continue
		}
		for _, label := range side(s.matrices[t.matrix]) {
			// A place left from another node does not point back to its label.
			if at := first + int(place[label]); at < first || at >= len(s.labels) || s.labels[at] != label {
				place[label], s.labels = int32(len(s.labels)-first), append(s.labels, label)
			}
		}
	}
	return slices.Clip(s.labels[first:])
}

// focus makes rowOf and columnOf those of a node's matrix.
func (s *sieve) focus(total *matrix) {
	for i, label := range total.first {
		s.rowOf[label] = int32(i)
	}
	for i, label := range total.last {
		s.columnOf[label] = int32(i)
	}
}

// columns returns the place of each column of m in the matrix in focus.
func (s *sieve) columns(m *matrix) []int32 {
	s.order = s.order[:0]
	for _, label := range m.last {
		s.order = append(s.order, s.columnOf[label])
	}
	return s.order
}

// outside sets the marginals of a node's terms, and passes its outside scores
// down through the matrices that were made for it.
func (s *sieve) outside(node *sieveNode) {
	var total *matrix
	if node.matrix != none && s.matrices[node.matrix].outside != nil {
		total = s.matrices[node.matrix]
		s.focus(total)
	}
	rest := node.emptyOutside
	for i := range node.terms {
		t := &node.terms[i]
		if leads(node.terms, i) {
			rest = s.spread(total, t)
		}
		if t.marginal = rest + t.score; !t.reaches(s.floor) {
			continue
		}
		for at, tail := range s.grammar.rules[t.rule].tails {
			if child := &s.nodes[tail]; t.empty&(1<<at) != 0 {
				child.emptyOutside = max(child.emptyOutside, t.marginal-child.empty)
			}
		}
	}
	for _, m := range slices.Backward(node.joins) {
		if m.parts[0] != nil && m.outside != nil {
			s.part(m)
		}
	}
}

// spread passes the outside scores of a node to the matrix of a term, and
// returns the best score through that matrix, without the term's own.
func (s *sieve) spread(total *matrix, t *term) float64 {
	if total == nil {
		return impossible
	}
	m, top := s.matrices[t.matrix], impossible
	columns, floor := s.columns(m), s.floor-t.score
	for r, w := range m.first {
		from := total.row(total.outside, int(s.rowOf[w]))
		for c, v := range m.row(m.inside, r) {
			if outside := from[columns[c]]; v+outside >= floor {
				s.needOutside(m)
				at := r*len(columns) + c
				top, m.outside[at] = max(top, v+outside), max(m.outside[at], outside+t.score)
			}
		}
	}
	s.work += len(m.inside)
	return top
}
