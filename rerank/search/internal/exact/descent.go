package exact

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// descent lowers the bound of a relaxation by block coordinate descent on its
// multipliers. A block is the multipliers of one point. Unlike the subgradient
// method of Rush and Collins (2011), it needs no step size, and it moves the
// multipliers of all contexts at once, not only those of the best derivation.
//
// Each move needs max-marginals, and changes those of all other points. With old
// ones, many points would correct the same fault and overshoot. Computing them
// all again after each move would take quadratic time. So a sweep walks along
// the source sentence, as the forward-backward algorithm walks along a chain.
// While it is inside a node's span, nothing that a derivation has outside that
// node changes, so the outside score that it computed on entering stays right.
//
// The order affects only how fast the bound falls. Any multipliers give a bound.
type descent struct {
	*relaxation
	// mostRegret limits what a segment pays for starting in a context that is hard
	// to reach. A context that nothing reaches would else have an infinite multiplier.
	mostRegret float64
	// tours are the visits of a sweep from left to right, and of one from right to left.
	tours [2][]visit

	// insideIsOld marks the nodes at or above a change since their inside scores were computed.
	insideIsOld []bool
	// outsideMove holds, for each node, the value of moves when its outside score was computed.
	outsideMove []int
	// moves counts the points that have been balanced.
	moves, sweeps int

	arriving, leaving []float64 // scratch space for balance
}

// visit is the moment at which a sweep comes to one end of a node's span.
type visit struct {
	node   rtg.NodeID
	enters bool
}

func newDescent(r *relaxation, mostRegret float64) *descent {
	d := &descent{relaxation: r, mostRegret: mostRegret, insideIsOld: make([]bool, len(r.nodes)), outsideMove: make([]int, len(r.nodes))}
	d.tours[0] = r.tour()
	for _, v := range slices.Backward(d.tours[0]) {
		d.tours[1] = append(d.tours[1], visit{v.node, !v.enters})
	}
	return d
}

// tour returns the visits of a sweep from left to right. At each position it
// leaves nodes from the bottom up, and then enters nodes from the top down.
func (g *grammar) tour() (visits []visit) {
	for n := range g.goal() {
		visits = append(visits, visit{n, true}, visit{n, false})
	}
	key := func(v visit) (position, order int32) {
		if v.enters {
			return g.nodes[v.node].from, 2*int32(len(g.nodes)) - int32(v.node)
		}
		return g.nodes[v.node].to, int32(v.node)
	}
	slices.SortFunc(visits, func(a, b visit) int {
		positionA, orderA := key(a)
		positionB, orderB := key(b)
		return cmp.Or(cmp.Compare(positionA, positionB), cmp.Compare(orderA, orderB))
	})
	return visits
}

// sweep balances every point twice. It goes once the way in which the target is
// read, and once the other way. The relaxation is solved before and after.
//
// Where a translation turns the order of the source round, the target is read from
// the right end of a source span. Every other sweep takes that to be so.
func (d *descent) sweep() {
	readingTour := d.sweeps % 2
	d.sweeps++
	for i, tour := range d.tours {
		for _, v := range tour {
			if len(d.nodes[v.node].rules) > 0 {
				d.visit(v, i == readingTour)
			}
		}
		d.solve()
		clear(d.insideIsOld)
	}
}

// passedOn is the share of a context's regret that a sweep passes ahead of itself.
// With all of it, one sweep would solve a problem without reordering, as the
// Viterbi algorithm does. With reordering the descent would soon get stuck.
const passedOn = 0.8

// visit balances the points at one end of a node. A sweep that goes forward, the
// way of reading, meets a node's entries first and its exits last.
func (d *descent) visit(v visit, forward bool) {
	share := passedOn
	if !forward {
		share = 1 - passedOn
	}
	for component := range int32(d.nodes[v.node].rank) {
		id := d.exit(v.node, component)
		if v.enters == forward {
			id = d.entry(v.node, component)
		}
		if p := &d.points[id]; len(p.contexts) > 1 {
			d.updateSurroundings(v.node)
			d.balance(p, share)
			d.markOld(v.node)
			d.moves++
		}
	}
	if v.enters {
		d.updateOutside(v.node)
	}
}

// markOld notes that the inside scores of a node and of all above it have changed.
func (d *descent) markOld(n rtg.NodeID) {
	if !d.insideIsOld[n] {
		d.insideIsOld[n] = true
		for _, rule := range d.nodes[n].uses {
			d.markOld(d.rules[rule].head)
		}
	}
}

func (d *descent) updateInside(n rtg.NodeID) {
	if !d.insideIsOld[n] {
		return
	}
	for _, rule := range d.nodes[n].rules {
		for _, tail := range d.rules[rule].tails {
			d.updateInside(tail)
		}
	}
	_, d.inside[n] = d.bestRule(n)
	d.insideIsOld[n] = false
}

// updateSurroundings makes the max-marginals of the rules that use a node right.
// Only a partial head can have changed outside since the sweep entered it.
func (d *descent) updateSurroundings(n rtg.NodeID) {
	for _, id := range d.nodes[n].uses {
		rule := &d.rules[id]
		for _, tail := range rule.tails {
			d.updateInside(tail)
		}
		if d.nodes[rule.head].partial && d.outsideMove[rule.head] != d.moves {
			d.updateOutside(rule.head)
		}
	}
}

// updateOutside computes a node's outside score from those of the nodes above it.
func (d *descent) updateOutside(n rtg.NodeID) {
	d.updateSurroundings(n)
	best := impossible
	for _, rule := range d.nodes[n].uses {
		best = max(best, d.maxMarginal(rule))
	}
	d.outside[n], d.outsideMove[n] = best-d.inside[n], d.moves
}

// balance gives a point the best multipliers that it can have while all others stay.
//
// Let arriving(c) be the best score of a derivation's part that leads to the point
// and leaves context c there, and leaving(c) that of the part that starts there in
// c. Without multipliers the two parts each choose their best context. No
// multipliers can bring the bound below the best sum of the two for one context,
// and these reach it: leaving(c), plus any share of c's regret, which is how far
// its sum falls short of the best.
//
// The share is what those who start in c will see of that regret, and the rest is
// what those who end in c will see. A sweep passes most of it ahead of itself.
func (d *descent) balance(p *point, share float64) {
	arriving := d.arrivingScores(p)
	leaving := d.leavingScores(p)
	best := impossible
	// Only the differences among multipliers matter. This offset keeps them near 0.
	offset := impossible
	for i := range p.contexts {
		best = max(best, arriving[i]+leaving[i])
		offset = max(offset, leaving[i]-p.multipliers[i])
	}
	if best == impossible {
		return
	}
	for i := range p.contexts {
		regret := best - (arriving[i] + leaving[i])
		multiplier := leaving[i] - offset + min(float64(share*regret), d.mostRegret)
		// A context knows more than its parent, so it is worth no more. While that
		// holds, refinement cannot raise the bound.
		if i > 0 {
			multiplier = min(multiplier, p.multipliers[p.parents[i]])
		}
		p.multipliers[i] = multiplier
	}
	d.meter.work += 4 * len(p.contexts)

	for _, id := range p.incoming {
		d.scoreSegment(&d.segments[id])
	}
	for _, id := range p.outgoing {
		d.scoreSegment(&d.segments[id])
	}
}

// arrivingScores returns arriving(c) for each context of a point, plus a constant.
func (d *descent) arrivingScores(p *point) []float64 {
	d.arriving = filled(d.arriving, len(p.contexts), impossible)
	best := d.arriving
	for _, id := range p.incoming {
		s := &d.segments[id]
		rest := d.restOfDerivation(s)
		paid := d.points[s.from].multipliers[:len(s.arcs)]
		for i, a := range s.arcs {
			if score := rest + a.score - paid[i]; score > best[a.target] {
				best[a.target] = score
			}
		}
		d.meter.work += len(s.arcs)
	}
	return best
}

// leavingScores returns leaving(c) for each context of a point, plus a constant.
func (d *descent) leavingScores(p *point) []float64 {
	d.leaving = filled(d.leaving, len(p.contexts), impossible)
	for _, id := range p.outgoing {
		s := &d.segments[id]
		best := d.leaving[:len(s.arcs)]
		rest := d.restOfDerivation(s)
		earned := d.points[s.to].multipliers
		for i, a := range s.arcs {
			if score := rest + a.score + earned[a.target]; score > best[i] {
				best[i] = score
			}
		}
		d.meter.work += len(s.arcs)
	}
	return d.leaving
}

// restOfDerivation returns the best relaxed score of all else in a derivation that has a segment.
func (r *relaxation) restOfDerivation(s *segment) float64 {
	best := impossible
	for _, rule := range s.rules {
		best = max(best, r.maxMarginal(rule))
	}
	return best - s.score
}

// filled returns n copies of a value, in the memory of values if they fit.
func filled(values []float64, n int, value float64) []float64 {
	values = slices.Grow(values[:0], n)[:n]
	for i := range values {
		values[i] = value
	}
	return values
}
