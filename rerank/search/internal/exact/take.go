package exact

import (
	"iter"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// The work of keeping a way, making a state and weighing one, in the unit of the
// sieve. The first is high enough for the budget to bound memory too.
const (
	wayCost   = 200
	stateCost = 24
	lookCost  = 8
)

// candidate is an item of a tail, with the most that it and all after it can add.
type candidate struct {
	promise float64
	item    *item
}

// takeTail fills p.next with each current state followed by each item of a tail,
// as far as they are promising. The states have their entries in before, which
// is nil if the tail comes first.
func (p *pass) takeTail(before *matrix, piece *piece, tail rtg.NodeID) {
	p.next.reset()
	items, states := p.nodes[tail].items, p.current.states
	p.discontiguous = p.sieve.grammar.rank(tail) > 1
	if before == nil {
		p.work += len(items) * lookCost
		for i := range items {
			it := &items[i]
			if d := (dotted{score: it.score, row: it.row, column: it.column}); p.promising(&d, piece.upTo) {
				b, change := p.fringes.join(states[0].boundary, p.boundaries[it.boundaries+piece.part])
				p.take(&states[0], it, it.row, piece, b, change)
			}
		}
		return
	}
	p.work += len(states) * stateCost
	slices.SortFunc(states, func(a, b dotted) int {
		switch {
		case a.row != b.row:
			return int(a.row - b.row)
		case a.left != b.left:
			return int(a.left - b.left)
		}
		return higherFirst(a.score, b.score)
	})
	for row := range runs(states, func(a, b *dotted) bool { return a.row == b.row }) {
		if p.work > p.budget {
			return
		}
		p.findCandidates(row, piece, items)
		for alike := range runs(p.candidates, func(a, b *candidate) bool { return a.item.left == b.item.left && a.item.row == b.item.row }) {
			p.meet(row, alike, before, piece)
		}
	}
}

// findCandidates lists the items that may follow some states of one row. What
// an item can become then depends only on its own ending.
func (p *pass) findCandidates(states []dotted, piece *piece, items []item) {
	outside, top := piece.upTo.row(piece.upTo.outside, int(states[0].row)), impossible
	for i := range states {
		top = max(top, states[i].score)
	}
	p.candidates = p.candidates[:0]
	for i := range items {
		if promise := items[i].score + outside[items[i].column]; top+promise >= p.floor {
			p.candidates = append(p.candidates, candidate{promise, &items[i]})
		}
	}
	p.work += len(items) + lookCost*len(p.candidates)
}

// meet joins the states of one row with candidates that start alike. One junction
// serves them all. And of the states that then differ only in words that the
// candidates hide, the best is enough, unless lists are wanted.
func (p *pass) meet(states []dotted, alike []candidate, before *matrix, piece *piece) {
	first, top := alike[0].item, impossible
	for _, c := range alike {
		if c.promise > top {
			top = c.promise
		}
	}
	follower, start := p.boundaries[first.boundaries+piece.part], piece.upTo.parts[1].first[first.row]
	hides := !p.everyWay && !p.discontiguous && !p.fringes.all[follower.left].open
	winner := meeting{score: impossible}
	p.work += len(states)
	for i := range states {
		d, w := &states[i], winner.state
		if w != nil && (!hides || d.left != w.left || d.done != w.done || d.taken != w.taken || p.fringes.all[d.left].open) {
			p.takeAlike(&winner, alike, piece)
		}
		needed := p.floor - top
		if winner.score > needed {
			needed = winner.score
		}
		if d.score < needed {
			continue
		}
		p.work += lookCost
		m := meeting{state: d, score: d.score + p.sieve.junctions.bound(before.last[d.column], start)}
		if m.score >= needed && !p.discontiguous {
			p.work += stateCost / 2
			m.joined, m.change = p.fringes.join(d.boundary, follower)
			m.score = d.score + m.change
		}
		if m.score >= needed {
			winner = m
		}
	}
	if winner.state != nil {
		p.takeAlike(&winner, alike, piece)
	}
}

// meeting is a state with what happens at its junction with some candidates.
type meeting struct {
	state         *dotted
	score, change float64
	joined        boundary
}

// takeAlike follows a state by each candidate that is good enough, and clears the meeting.
func (p *pass) takeAlike(m *meeting, alike []candidate, piece *piece) {
	needed := p.floor - m.score
	p.work += len(alike)
	for _, c := range alike {
		if c.promise < needed {
			continue
		}
		follower := p.boundaries[c.item.boundaries+piece.part]
		if p.discontiguous {
			m.joined, m.change = p.fringes.join(m.state.boundary, follower)
		} else if !p.fringes.all[follower.left].open {
			m.joined.right = follower.right
		}
		p.take(m.state, c.item, m.state.row, piece, m.joined, m.change)
	}
	*m = meeting{score: impossible}
}

// take follows a state by an item, given the boundary of both and the change at their junction.
func (p *pass) take(from *dotted, it *item, row int32, piece *piece, b boundary, change float64) {
	p.work += lookCost
	d := dotted{score: from.score + it.score + change, boundary: b, done: from.done, taken: from.taken, row: row, column: it.column}
	if !p.promising(&d, piece.upTo) {
		return
	}
	if p.discontiguous {
		d.taken = p.lists.intern(d.taken, p.lists.intern(piece.tail, it.boundaries))
	}
	d.vertex, d.rule, d.last = unmade, none, step{from: p.vertexOf(from), tail: it.vertex, label: piece.tail}
	if piece.upTo.parts[0] == nil { // nothing came before, so no two are alike
		p.next.states = append(p.next.states, d)
	} else {
		p.merge(&p.next, &d)
	}
}

func higherFirst(a, b float64) int {
	switch {
	case a > b:
		return -1
	case a < b:
		return 1
	}
	return 0
}

// runs cuts a slice where neighbours stop being the same.
func runs[T any](all []T, same func(a, b *T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for first, end := 0, 1; first < len(all); first, end = end, end+1 {
			for end < len(all) && same(&all[first], &all[end]) {
				end++
			}
			if !yield(all[first:end]) {
				return
			}
		}
	}
}

// layer is a set of states, no two of which have the same future.
type layer struct {
	states []dotted
	index  table
}

func (l *layer) reset() {
	l.states = l.states[:0]
	l.index.reset()
}

// merge adds a state to a layer, or joins it with the one that is like it.
func (p *pass) merge(l *layer, d *dotted) {
	p.work += stateCost
	key := d.left
	if d.done != 0 || d.taken != 0 {
		key = ^p.lists.intern(d.left, p.lists.intern(d.done, d.taken))
	}
	i, isNew := l.index.intern(key, d.right)
	if isNew {
		l.states = append(l.states, *d)
		return
	}
	old := &l.states[i]
	if p.everyWay {
		p.vertexOf(old)
		p.record(d, old.vertex)
	}
	if d.score > old.score {
		*old = *d
	}
}
