package exact

import (
	"cmp"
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
				p.take(&states[0], it, it.row, piece)
			}
		}
		return
	}
	p.work += len(states) * stateCost
	slices.SortFunc(states, func(a, b dotted) int {
		return cmp.Or(int(a.row-b.row), int(a.left-b.left), cmp.Compare(b.score, a.score))
	})
	for row := range runs(states, func(a, b *dotted) bool { return a.row == b.row }) {
		if p.work > p.budget {
			return
		}
		p.findCandidates(row, piece, items)
		for alike := range runs(p.candidates, func(a, b *candidate) bool { return a.item.left == b.item.left && a.item.row == b.item.row }) {
			slices.SortFunc(alike, func(a, b candidate) int { return cmp.Compare(b.promise, a.promise) })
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

// meet joins the states of one row with candidates that start alike, sorted from
// the best down. One junction serves them all. And of the states that then differ
// only in words that the candidates hide, the best is enough, unless lists are wanted.
func (p *pass) meet(states []dotted, alike []candidate, before *matrix, piece *piece) {
	first := alike[0].item
	follower, start := p.boundaries[first.boundaries+piece.part], piece.upTo.parts[1].first[first.row]
	hides := !p.everyWay && !p.discontiguous && !p.fringes.all[follower.left].open
	var winner *dotted
	winning := impossible
	flush := func() {
		for i := 0; i < len(alike) && winning+alike[i].promise >= p.floor; i++ {
			p.take(winner, alike[i].item, winner.row, piece)
		}
		winning = impossible
	}
	p.work += len(states)
	for i := range states {
		d := &states[i]
		if winning != impossible && (!hides || d.left != winner.left || d.done != winner.done || d.taken != winner.taken || p.fringes.all[d.left].open) {
			flush()
		}
		needed := max(p.floor-alike[0].promise, winning)
		if d.score < needed {
			continue
		}
		p.work += lookCost
		score := d.score + p.sieve.junctions.bound(before.last[d.column], start)
		if score >= needed && !p.discontiguous {
			p.work += stateCost / 2
			_, change := p.fringes.join(d.boundary, follower)
			score = d.score + change
		}
		if score >= needed {
			winner, winning = d, score
		}
	}
	flush()
}

func (p *pass) take(from *dotted, it *item, row int32, piece *piece) {
	p.work += stateCost / 2
	b, change := p.fringes.join(from.boundary, p.boundaries[it.boundaries+piece.part])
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
