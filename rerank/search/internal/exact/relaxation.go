package exact

import (
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// relaxation is the problem without the constraint that makes it hard: that each
// run of words is scored in the context that the words before it really leave.
//
// Reading a translation from left to right, one enters and leaves each target
// component of each node of its derivation. These places are points, and what a
// rule writes between two of them is a segment. In the relaxed problem each
// segment chooses the context in which it starts, as it likes. So its score no
// longer depends on its neighbours, and the Viterbi algorithm solves the problem.
//
// Each context of a point has a Lagrange multiplier. A segment pays it for
// starting in that context, and is paid it for ending there. Along a true reading
// the payments cancel, so the relaxed score bounds the true one whatever the
// multipliers are. Good multipliers make it tight.
type relaxation struct {
	*grammar
	automaton *automaton
	meter     *meter

	points   []point
	segments []segment
	// firstPoint gives the entry of each node's first component. Its exit comes
	// next, and then the points of the other components.
	firstPoint []int32
	// segmentsOf gives, for each rule, a segment for each symbol of its yield.
	segmentsOf [][]int32

	// These are the Viterbi scores of each node in the relaxed problem.
	inside, outside []float64

	// places gives the index of each context among those of the point in focus, or none.
	places []int32
}

// point is the entry to a target component of a node, or the exit from it.
type point struct {
	// contexts are those that the point tells apart. The first is unknownContext,
	// and each comes after its parent. Any other context counts as its nearest
	// ancestor among these, which can only raise the scores of the words after it.
	contexts    []context
	parents     []int32   // for each context, the index of its parent; the root is its own
	multipliers []float64 // for each context
	indexOf     pairs     // numbers the contexts, each paired with 0

	incoming, outgoing []int32 // segments
}

// add gives a point a context, unless it has it, and reports whether it did.
func (p *point) add(c context, parent int32, multiplier float64) bool {
	_, isNew := p.indexOf.intern(c, 0)
	if isNew {
		p.contexts = append(p.contexts, c)
		p.parents = append(p.parents, parent)
		p.multipliers = append(p.multipliers, multiplier)
	}
	return isNew
}

// segment is a run of words, perhaps none, between two points. Rules that have
// the same words between the same points share it.
type segment struct {
	from, to int32
	words    []word
	rules    []int32
	arcs     []arc // one for each context of the point from
	// score is that of the best arc, with the multipliers at both its ends.
	score float64
}

// arc is a segment read in one context.
type arc struct {
	score   float64 // of the words
	reached context // after the words
	target  int32   // the index of the context that this counts as at the segment's end
}

func (r *relaxation) entry(n rtg.NodeID, component int32) int32 { return r.firstPoint[n] + 2*component }
func (r *relaxation) exit(n rtg.NodeID, component int32) int32  { return r.entry(n, component) + 1 }

// newRelaxation returns the loosest relaxation, whose points know no context.
func newRelaxation(g *grammar, a *automaton, m *meter) *relaxation {
	r := &relaxation{grammar: g, automaton: a, meter: m, inside: make([]float64, len(g.nodes)), outside: make([]float64, len(g.nodes))}
	for _, n := range g.nodes {
		r.firstPoint = append(r.firstPoint, int32(len(r.points)))
		for range 2 * n.rank {
			var p point
			p.add(unknownContext, 0, 0)
			r.points = append(r.points, p)
		}
	}
	r.cutIntoSegments()
	r.linkSegments()
	r.completeArcs()
	r.solve()
	return r
}

// cutIntoSegments sets segments and segmentsOf.
func (r *relaxation) cutIntoSegments() {
	// A segment is known by its two points, and then by one word after another.
	var pointPairs, prefixes, segmentIDs pairs
	intern := func(from, to int32, words []word) int32 {
		ends, _ := pointPairs.intern(from, to)
		prefix := int32(none)
		for _, w := range words {
			prefix, _ = prefixes.intern(prefix, w)
		}
		id, isNew := segmentIDs.intern(ends, prefix)
		if isNew {
			r.segments = append(r.segments, segment{from: from, to: to, words: words})
		}
		return id
	}

	var all []int32
	r.segmentsOf = make([][]int32, len(r.rules))
	for i, rule := range r.rules {
		first, component := len(all), int32(0)
		from := r.entry(rule.head, component)
		for _, s := range rule.yield {
			if s.tail == endOfComponent {
				all = append(all, intern(from, r.exit(rule.head, component), s.words))
				component++
				from = r.entry(rule.head, component)
			} else {
				tail := rule.tails[s.tail]
				all = append(all, intern(from, r.entry(tail, s.component), s.words))
				from = r.exit(tail, s.component)
			}
		}
		r.segmentsOf[i] = all[first:]
	}
	r.meter.work += ruleWork * len(r.rules)
	r.meter.bytes += ruleBytes * len(r.rules)
}

// linkSegments lists the rules of each segment and the segments of each point. It
// leaves out the rules that were pruned, and the segments that only they had.
func (r *relaxation) linkSegments() {
	for i := range r.segments {
		r.segments[i].rules = r.segments[i].rules[:0]
	}
	for i := range r.points {
		p := &r.points[i]
		p.incoming, p.outgoing = p.incoming[:0], p.outgoing[:0]
	}
	for n := range r.nodes {
		r.nodes[n].uses = r.nodes[n].uses[:0]
	}
	for _, n := range r.nodes {
		for _, rule := range n.rules {
			for _, tail := range r.rules[rule].tails {
				r.nodes[tail].uses = append(r.nodes[tail].uses, rule)
			}
			for _, id := range r.segmentsOf[rule] {
				r.segments[id].rules = append(r.segments[id].rules, rule)
			}
		}
	}
	for id := range int32(len(r.segments)) {
		s := &r.segments[id]
		if len(s.rules) == 0 {
			r.meter.bytes -= arcBytes * len(s.arcs)
			s.arcs = nil
			continue
		}
		r.points[s.from].outgoing = append(r.points[s.from].outgoing, id)
		r.points[s.to].incoming = append(r.points[s.to].incoming, id)
	}
}

// completeArcs gives each segment an arc for every context that is new at its
// start, and leads all arcs to the contexts that their ends now have.
func (r *relaxation) completeArcs() {
	for i := range r.points {
		r.addArcs(&r.points[i])
	}
	for i := range r.points {
		p := &r.points[i]
		r.focus(p)
		for _, id := range p.incoming {
			s := &r.segments[id]
			for j := range s.arcs {
				s.arcs[j].target, _ = r.nearest(s.arcs[j].reached)
			}
			r.meter.work += 4 * len(s.arcs)
			r.scoreSegment(s)
		}
		r.unfocus(p)
	}
}

// addArcs reads the segments that leave a point in its new contexts. It takes one
// context at a time, whose n-grams then stay in the processor's cache.
func (r *relaxation) addArcs(p *point) {
	if len(p.outgoing) == 0 {
		return
	}
	added := p.contexts[len(r.segments[p.outgoing[0]].arcs):]
	for _, id := range p.outgoing {
		s := &r.segments[id]
		s.arcs = slices.Grow(s.arcs, len(added))
	}
	for _, c := range added {
		for _, id := range p.outgoing {
			s := &r.segments[id]
			score, reached := r.automaton.read(c, s.words)
			s.arcs = append(s.arcs, arc{score: score, reached: reached})
		}
	}
	r.meter.bytes += arcBytes * len(added) * len(p.outgoing)
}

// focus prepares [relaxation.nearest] for a point, until unfocus is called.
func (r *relaxation) focus(p *point) {
	for len(r.places) < r.automaton.numContexts() {
		r.places = append(r.places, none)
	}
	for i, c := range p.contexts {
		r.places[c] = int32(i)
	}
}

func (r *relaxation) unfocus(p *point) {
	for _, c := range p.contexts {
		r.places[c] = none
	}
}

// nearest returns the index of the context that c counts as at the point in focus.
// It also returns the child of that context on the way to c, or none if it is c.
func (r *relaxation) nearest(c context) (index int32, child context) {
	child = none
	for int(c) >= len(r.places) || r.places[c] == none {
		child, c = c, r.automaton.parent(c)
	}
	return r.places[c], child
}

// scoreSegment lets a segment choose its best arc under the present multipliers.
func (r *relaxation) scoreSegment(s *segment) {
	paid := r.points[s.from].multipliers[:len(s.arcs)]
	earned := r.points[s.to].multipliers
	best := impossible
	for i, a := range s.arcs {
		if score := a.score - paid[i] + earned[a.target]; score > best {
			best = score
		}
	}
	s.score = best
	r.meter.work += len(s.arcs)
}

// ownScore returns the relaxed score of a rule without its tails.
func (r *relaxation) ownScore(rule int32) float64 {
	score := r.rules[rule].score
	for _, id := range r.segmentsOf[rule] {
		score += r.segments[id].score
	}
	r.meter.work += evaluationWork
	return score
}

// insideScore returns the relaxed score of the best derivation that starts with a rule.
func (r *relaxation) insideScore(rule int32) float64 {
	score := r.ownScore(rule)
	for _, tail := range r.rules[rule].tails {
		score += r.inside[tail]
	}
	return score
}

// maxMarginal returns the relaxed score of the best whole derivation that uses a
// rule. No derivation that uses the rule has a higher true score.
func (r *relaxation) maxMarginal(rule int32) float64 {
	return r.outside[r.rules[rule].head] + r.insideScore(rule)
}

// bestRule returns the rule at the top of a node's best relaxed derivation, and
// the score of that derivation.
func (r *relaxation) bestRule(n rtg.NodeID) (best int32, top float64) {
	best, top = none, impossible
	for _, rule := range r.nodes[n].rules {
		if score := r.insideScore(rule); score > top {
			best, top = rule, score
		}
	}
	return best, top
}

// solve computes all inside and outside scores.
func (r *relaxation) solve() {
	for n := range r.goal() + 1 {
		_, r.inside[n] = r.bestRule(n)
		r.outside[n] = impossible
	}
	r.outside[r.goal()] = 0
	for n := r.goal(); n >= 0; n-- {
		r.passOutsideDown(n)
	}
}

// passOutsideDown raises the outside scores of the tails of a node's rules.
func (r *relaxation) passOutsideDown(n rtg.NodeID) {
	for _, rule := range r.nodes[n].rules {
		marginal := r.maxMarginal(rule)
		if marginal == impossible {
			continue
		}
		for _, tail := range r.rules[rule].tails {
			r.outside[tail] = max(r.outside[tail], marginal-r.inside[tail])
		}
	}
}

// bound returns the best relaxed score, which no derivation that is left exceeds.
func (r *relaxation) bound() float64 { return r.inside[r.goal()] }

// best returns the best derivation of the relaxed problem, as one of the chart.
// There must be one.
func (r *relaxation) best() kbest.Derivation {
	return r.appendBest(nil, r.goal())[1:] // the chart lacks the goal's rule
}

func (r *relaxation) appendBest(d kbest.Derivation, n rtg.NodeID) kbest.Derivation {
	rule, _ := r.bestRule(n)
	d = append(d, r.rules[rule].step)
	for _, tail := range r.rules[rule].tails {
		d = r.appendBest(d, tail)
	}
	return d
}

// prune drops the rules that no derivation can use and still reach a threshold.
func (r *relaxation) prune(threshold float64) {
	for n := range r.nodes {
		r.nodes[n].rules = slices.DeleteFunc(r.nodes[n].rules, func(rule int32) bool { return r.maxMarginal(rule) < threshold })
	}
	r.linkSegments()
	r.solve()
}
