package exact

import (
	"cmp"
	"slices"
)

// estimator fits whole strings into the relaxation. It treats a string between two
// points as the relaxation treats a segment: the string chooses its best context at
// the first point and pays that multiplier, and is paid at the second point for the
// context that it leaves.
type estimator struct {
	*relaxation
	strings *boundaries

	// byMultiplier holds, for each point that was asked about, the indices of its
	// contexts from the lowest multiplier up.
	byMultiplier [][]int32
	// gains remembers the results of enter, for the pairs of a point and a left side
	// that gainIDs numbers.
	gains   []float64
	gainIDs pairs
}

func newEstimator(r *relaxation, strings *boundaries) *estimator {
	return &estimator{relaxation: r, strings: strings, byMultiplier: make([][]int32, len(r.points))}
}

// between returns by how much a string's relaxed score between two points exceeds
// its score in unknownContext. If that is less than needed, it may return a bound
// that is also less.
func (e *estimator) between(from, to int32, s boundary, needed float64) float64 {
	earned := e.leave(to, s.right)
	return e.enter(from, s.left, needed-earned) + earned
}

// enter returns what a left side gains by its best context at a point. If that is
// less than needed, it may return a bound that is also less.
func (e *estimator) enter(point, id int32, needed float64) float64 {
	e.meter.work += cacheWork
	if at, known := e.gainIDs.get(point, id); known {
		return e.gains[at]
	}
	// A side gains no more than its first words do alone. Those are shared with many
	// other sides, and are mostly enough to rule it out.
	side := &e.strings.sides[id]
	if len(side.words) > 0 {
		if bound := e.enter(point, side.shorter, needed); bound < needed {
			return bound
		}
	}
	p, gain := &e.points[point], impossible
	for _, i := range e.cheapestFirst(point) {
		// Knowing a context never raises the words' score, so dear ones need not be read.
		if -p.multipliers[i] <= gain {
			break
		}
		score := e.automaton.score(p.contexts[i], side.words)
		gain = max(gain, score-side.score-p.multipliers[i])
	}
	e.gainIDs.intern(point, id)
	e.gains = append(e.gains, gain)
	e.meter.transientBytes += memoBytes
	return gain
}

func (e *estimator) cheapestFirst(point int32) []int32 {
	if e.byMultiplier[point] == nil {
		multipliers := e.points[point].multipliers
		order := make([]int32, len(multipliers))
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(multipliers[a], multipliers[b]), int(a-b)) })
		e.byMultiplier[point] = order
		e.meter.work += queueWork * len(order)
	}
	return e.byMultiplier[point]
}

// leave returns the multiplier that a string is paid for leaving a context at a point.
func (e *estimator) leave(point int32, c context) float64 {
	for {
		e.meter.work += cacheWork
		if i, known := e.points[point].indexOf.get(c, 0); known {
			return e.points[point].multipliers[i]
		}
		c = e.automaton.parent(c)
	}
}
