package tune

import (
	"math"
	"math/rand/v2"
)

// geometry measures weight vectors in a way that does not depend on the units
// of the features. A weight counts in proportion to the typical amount by which
// its feature differs between two translations. A feature that never differs
// has no say in the ranking, and its weight is left as it is.
type geometry struct {
	spread  []float64 // per feature, the mean size of its differences, zeros aside
	share   []float64 // per feature, the share of translations in which it differs
	varying []int32   // the features whose spread is not 0
}

func (p *Pool) geometry(features int) *geometry {
	g := &geometry{spread: make([]float64, features), share: make([]float64, features)}
	counts := make([]int, features)
	for i := range p.lists {
		for _, e := range p.lists[i].entries {
			g.spread[e.id] += math.Abs(float64(e.value))
			counts[e.id]++
		}
	}
	translations := float64(p.Len())
	for id, count := range counts {
		if count > 0 {
			g.spread[id] /= float64(count)
			g.share[id] = float64(count) / translations
			g.varying = append(g.varying, int32(id))
		}
	}
	return g
}

func (g *geometry) dot(a, b []float64) float64 {
	sum := 0.0
	for _, id := range g.varying {
		sum += a[id] * b[id] * g.spread[id] * g.spread[id]
	}
	return sum
}

// size returns the length of a vector, or 1 for the zero vector: it is the
// yardstick for steps away from that vector.
func (g *geometry) size(weights []float64) float64 {
	if square := g.dot(weights, weights); square > 0 {
		return math.Sqrt(square)
	}
	return 1
}

// contrast estimates how far apart weights put the scores of two translations,
// or returns 1 if they do not. Unlike size, it is not swamped by a large penalty
// that good translations seldom pay.
func (g *geometry) contrast(weights []float64) float64 {
	square := 0.0
	for _, id := range g.varying {
		gap := weights[id] * g.spread[id]
		square += g.share[id] * gap * gap
	}
	if square == 0 {
		return 1
	}
	return math.Sqrt(square)
}

// resize scales a vector to the given length, which changes no ranking.
func (g *geometry) resize(weights []float64, size float64) {
	g.scale(weights, size/g.size(weights))
}

func (g *geometry) scale(weights []float64, factor float64) {
	for _, id := range g.varying {
		weights[id] *= factor
	}
}

// axis returns the direction that changes one weight.
func (g *geometry) axis(id int32, size float64) []float64 {
	direction := make([]float64, len(g.spread))
	direction[id] = size / g.spread[id]
	return direction
}

// randomDirection returns a direction drawn uniformly.
func (g *geometry) randomDirection(random *rand.Rand, size float64) []float64 {
	direction := make([]float64, len(g.spread))
	for _, id := range g.varying {
		direction[id] = random.NormFloat64() / g.spread[id]
	}
	g.resize(direction, size)
	return direction
}

// turn returns a function that says how far weights + step·direction points
// from the prior: 2 - 2 cos a for an angle a, which is about a² for small ones.
func (g *geometry) turn(prior, weights, direction []float64) func(step float64) float64 {
	pp, pw, pd := g.dot(prior, prior), g.dot(prior, weights), g.dot(prior, direction)
	ww, wd, dd := g.dot(weights, weights), g.dot(weights, direction), g.dot(direction, direction)
	return func(step float64) float64 {
		squares := pp * (ww + step*(2*wd+step*dd))
		if squares <= 0 {
			return 2 // the zero vector is at right angles to every other
		}
		return 2 - 2*(pw+step*pd)/math.Sqrt(squares)
	}
}
