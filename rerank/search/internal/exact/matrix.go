package exact

import "slices"

// matrix holds, for a set of strings that are not empty, the best score of those
// with each start (its rows) and each ending (its columns).
type matrix struct {
	first  []start
	last   []ending
	inside []float64
	// outside holds the best score of the rest of the sentence. It is nil until
	// some entry is known to be good enough to matter.
	outside []float64
	// leaving and entering are the best of each row and of each column when the
	// neighbour on the other side backs off. They are nil until needed.
	leaving, entering []float64
	// parts are the two matrices that this one joins, if any.
	parts [2]*matrix
}

func (m *matrix) row(values []float64, i int) []float64 {
	return values[i*len(m.last):][:len(m.last)]
}

// raise sets each element of to to at least by plus that of from. With best, it
// is the inner loop of a matrix product in the Viterbi semiring.
func raise(to, from []float64, by float64) {
	to = to[:len(from)]
	for i, v := range from {
		if v += by; v > to[i] {
			to[i] = v
		}
	}
}

// best returns the highest sum of two corresponding elements.
func best(a, b []float64) float64 {
	top := impossible
	b = b[:len(a)]
	for i, v := range a {
		if v += b[i]; v > top {
			top = v
		}
	}
	return top
}

func (s *sieve) leaving(m *matrix) []float64 {
	if m.leaving == nil {
		costs := s.numbers(len(m.last))
		for j, u := range m.last {
			costs[j] = s.junctions.leave[u]
		}
		m.leaving = s.numbers(len(m.first))
		for i := range m.first {
			m.leaving[i] = best(m.row(m.inside, i), costs)
		}
	}
	return m.leaving
}

func (s *sieve) entering(m *matrix) []float64 {
	if m.entering == nil {
		m.entering = s.numbers(len(m.last))
		for i, w := range m.first {
			raise(m.entering, m.row(m.inside, i), s.junctions.enter[w])
		}
	}
	return m.entering
}

// link is a row of a matrix whose first word has a bigram with some word before.
type link struct {
	row  int
	loss float64
}

// through sets s.links to the rows of q that are linked to an ending, and
// s.vector to the best of each column by them. It reports whether there are any.
func (s *sieve) through(e ending, q *matrix) bool {
	j := &s.junctions
	linked := j.linked.at(j.last[e])
	s.links = s.links[:0]
	for i, w := range q.first {
		if linked.has(j.first[w]) {
			s.links = append(s.links, link{i, j.loss(e, w)})
		}
	}
	if s.work += len(q.first) + len(s.links)*(len(q.last)+8); len(s.links) == 0 {
		return false
	}
	s.vector = filled(s.vector, len(q.last), impossible)
	for _, l := range s.links {
		raise(s.vector, q.row(q.inside, l.row), l.loss)
	}
	return true
}

// join computes the inside scores of m from those of its parts.
func (s *sieve) join(m *matrix) {
	p, q := m.parts[0], m.parts[1]
	m.inside = s.numbers(len(m.first) * len(m.last))
	entering := s.entering(q)
	for i, score := range s.leaving(p) {
		raise(m.row(m.inside, i), entering, score)
	}
	for j, u := range p.last {
		if !s.through(u, q) {
			continue
		}
		for i := range p.first {
			if score := p.inside[i*len(p.last)+j]; score != impossible {
				raise(m.row(m.inside, i), s.vector, score)
				s.work += len(m.last)
			}
		}
	}
}

// part passes the outside scores of m on to its parts, through the rows that
// hold an entry good enough to matter.
func (s *sieve) part(m *matrix) {
	p, q := m.parts[0], m.parts[1]
	s.rows = s.rows[:0]
	for i := range m.first {
		if best(m.row(m.inside, i), m.row(m.outside, i)) >= s.floor {
			s.rows = append(s.rows, i)
		}
	}
	if len(s.rows) == 0 {
		return
	}
	s.needOutside(p)
	s.needOutside(q)

	s.other = filled(s.other, len(q.last), impossible)
	for _, i := range s.rows {
		raise(s.other, m.row(m.outside, i), p.leaving[i])
		rest, outside := best(m.row(m.outside, i), q.entering), p.row(p.outside, i)
		for j, u := range p.last {
			outside[j] = max(outside[j], rest+s.junctions.leave[u])
		}
	}
	for i, w := range q.first {
		raise(q.row(q.outside, i), s.other, s.junctions.enter[w])
	}
	for j, u := range p.last {
		if s.through(u, q) {
			s.partThrough(m, j)
		}
	}
}

// partThrough is part for the links of the j-th ending.
func (s *sieve) partThrough(m *matrix, j int) {
	p, q := m.parts[0], m.parts[1]
	useful := false
	for _, i := range s.rows {
		at := i*len(p.last) + j
		if p.inside[at] == impossible {
			continue
		}
		s.work += len(m.last)
		if rest := best(m.row(m.outside, i), s.vector); p.inside[at]+rest >= s.floor {
			if !useful {
				s.other, useful = filled(s.other, len(q.last), impossible), true
			}
			p.outside[at] = max(p.outside[at], rest)
			raise(s.other, m.row(m.outside, i), p.inside[at])
		}
	}
	for _, l := range s.links {
		if useful {
			raise(q.row(q.outside, l.row), s.other, l.loss)
		}
	}
}

func (s *sieve) needOutside(m *matrix) {
	if m.outside == nil {
		m.outside = s.numbers(len(m.inside))
	}
}

func filled(values []float64, n int, value float64) []float64 {
	values = slices.Grow(values[:0], n)[:n]
	fill(values, value)
	return values
}

func fill(values []float64, value float64) {
	for i := range values {
		values[i] = value
	}
}

// numbers returns n impossible scores that last until the next run.
func (s *sieve) numbers(n int) []float64 {
	if s.work += entryCost * n; cap(s.memory)-len(s.memory) < n {
		s.memory = make([]float64, 0, max(n, min(2*cap(s.memory), 1<<22), 1<<14))
	}
	first := len(s.memory)
	s.memory = s.memory[:first+n]
	fill(s.memory[first:], impossible)
	return slices.Clip(s.memory[first:])
}

// entryCost is the work charged for a new matrix entry. It is high enough for
// the budget to bound memory too.
const entryCost = 12

// affords reports whether the budget covers the entries of m, and spends it if not.
func (s *sieve) affords(m *matrix) bool {
	if s.work+entryCost*len(m.first)*len(m.last) > s.budget {
		s.work = s.budget + 1
	}
	return s.work <= s.budget
}

func (s *sieve) newMatrix(m matrix) int32 {
	if len(s.slab) == cap(s.slab) {
		s.slab = make([]matrix, 0, 2*cap(s.slab)+64)
	}
	s.slab = append(s.slab, m)
	s.matrices = append(s.matrices, &s.slab[len(s.slab)-1])
	return int32(len(s.matrices) - 1)
}

// single returns the matrix whose one entry is 0.
func (s *sieve) single(first start, last ending) int32 {
	id := s.joins.get(^first, last)
	if id == none {
		s.labels = append(s.labels, first, last)
		labels := s.labels[len(s.labels)-2:]
		id = s.newMatrix(matrix{first: labels[:1], last: labels[1:2], inside: s.numbers(1)})
		s.matrices[id].inside[0] = 0
		s.joins.put(^first, last, id)
	}
	return id
}

// joined returns the matrix of two sets of strings side by side. The first may be none.
func (s *sieve) joined(p, q int32) int32 {
	if p == none {
		return q
	}
	id := s.joins.get(p, q)
	if id == none {
		m := matrix{first: s.matrices[p].first, last: s.matrices[q].last, parts: [2]*matrix{s.matrices[p], s.matrices[q]}}
		if !s.affords(&m) {
			return p // any will do, as the run is given up
		}
		s.join(&m)
		id = s.newMatrix(m)
		s.joins.put(p, q, id)
	}
	return id
}
