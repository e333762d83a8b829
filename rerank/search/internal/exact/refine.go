package exact

import "github.com/coppice-mt/coppice/rerank/search/internal/heap"

// refinement is a context that a point could learn to tell from its parent.
type refinement struct {
	// maxMarginal is the relaxed score of the best derivation that would reach it.
	maxMarginal float64
	point       int32
	context     context
	parent      int32 // the index of its parent at that point
}

// refiner adds contexts to the points of a relaxation, where it matters most.
//
// A point that cannot tell a context from its parent scores the next words too
// well. That raises the bound only if good derivations come by in that context,
// so the refiner takes the contexts in the order of their max-marginals.
type refiner struct {
	*relaxation
	threshold float64
	rests     []float64 // for each segment, [relaxation.restOfDerivation]
	queue     heap.Max[refinement]
}

// refine adds contexts until they bring the given number of arcs, or no more can
// reach the threshold. It reports whether it added any. The relaxation is solved
// before and after, and its bound does not rise.
func (r *relaxation) refine(threshold float64, arcs int) (refined bool) {
	f := refiner{relaxation: r, threshold: threshold, rests: make([]float64, len(r.segments))}
	for id := range r.segments {
		f.rests[id] = r.restOfDerivation(&r.segments[id])
	}
	for id := range int32(len(r.points)) {
		f.propose(id)
	}
	for arcs > 0 && f.queue.Len() > 0 {
		_, best := f.queue.Pop()
		r.meter.work += queueWork
		// A context starts with its parent's multiplier, so those who reach it score as they did.
		p := &r.points[best.point]
		if p.add(best.context, best.parent, p.multipliers[best.parent]) {
			f.proposeOnwards(best)
			arcs -= len(p.outgoing)
			r.meter.bytes += pointContextBytes
			refined = true
		}
	}
	r.completeArcs()
	r.solve()
	return refined
}

// arcMaxMarginal returns the relaxed score of the best derivation that uses arc i of a segment.
func (f *refiner) arcMaxMarginal(id, i int32) float64 {
	s := &f.segments[id]
	a := &s.arcs[i]
	return f.rests[id] + a.score - f.points[s.from].multipliers[i] + f.points[s.to].multipliers[a.target]
}

// propose queues the contexts that would let a point remember one more word of
// what its arcs know.
func (f *refiner) propose(id int32) {
	p := &f.points[id]
	var found []refinement
	var numbers pairs
	f.focus(p)
	for _, segment := range p.incoming {
		arcs := f.segments[segment].arcs
		for i, a := range arcs {
			if a.reached == p.contexts[a.target] {
				continue
			}
			maxMarginal := f.arcMaxMarginal(segment, int32(i))
			if maxMarginal < f.threshold {
				continue
			}
			parent, child := f.nearest(a.reached)
			at, isNew := numbers.intern(child, 0)
			if isNew {
				found = append(found, refinement{maxMarginal, id, child, parent})
			}
			found[at].maxMarginal = max(found[at].maxMarginal, maxMarginal)
			f.meter.work += cacheWork
		}
		f.meter.work += len(arcs)
	}
	f.unfocus(p)
	for _, r := range found {
		f.queue.Push(r.maxMarginal, r)
	}
	f.meter.work += cacheWork * len(found)
}

// proposeOnwards queues a new context at the points that follow with no word in
// between. It is of no use until it has come to a point where words are read, and
// that may lie many points away.
func (f *refiner) proposeOnwards(added refinement) {
	p := &f.points[added.point]
	best := impossible
	for _, id := range p.outgoing {
		best = max(best, f.arcMaxMarginal(id, added.parent))
	}
	for _, id := range p.outgoing {
		s := &f.segments[id]
		if len(s.words) > 0 {
			continue
		}
		// The new context is taken to choose among the segments as its parent does.
		maxMarginal := added.maxMarginal - (best - f.arcMaxMarginal(id, added.parent))
		target := s.arcs[added.parent].target
		if hasParent := f.points[s.to].contexts[target] == p.contexts[added.parent]; hasParent && maxMarginal >= f.threshold {
			f.queue.Push(maxMarginal, refinement{maxMarginal, s.to, added.context, target})
		}
	}
	f.meter.work += 4 * len(p.outgoing)
}

func (r *relaxation) numArcs() (n int) {
	for i := range r.segments {
		n += len(r.segments[i].arcs)
	}
	return n
}
