package tune

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/parallel"
)

const (
	listReach  = 1000 // a step so long leaves nothing of the weights but the direction
	mostPasses = 8    // over all directions, in one climb
	mostAxes   = 50   // tried in one pass; of more features, a sample
	leastGain  = 0.01 // in BLEU, for which a climb moves
	scatter    = 0.5  // how far from the start a restart begins, relative to its length
)

// MERT is minimum error rate training. The zero value climbs from the start,
// one weight at a time, to a local maximum of BLEU itself.
type MERT struct {
	// Prior holds weights to stay near, and Pull is the price in BLEU points
	// of turning away from them, per squared radian. A nil Prior is the start.
	Prior []float64
	Pull  float64
	// Window, in radians, makes the line search prefer broad maxima: it
	// maximises the mean of BLEU within this angle to each side.
	Window float64
	// Directions is the number of random directions in each pass, beside the axes.
	Directions int
	// Passes is the most passes over all directions in one climb. The default is 8.
	Passes int
	// Restarts is the number of further climbs, from random points.
	Restarts int
	// Average returns the mean of all climbs in place of the best one
	// (Cettolo, Bertoldi and Federico 2011).
	Average bool
	// Seed decides the random directions and points.
	Seed uint64
	// Threads is the number of threads, or 0 for all cores. It does not affect the result.
	Threads int
}

// Optimize returns weights under which the 1-best translations of the pool have
// a high BLEU score. There must be a start weight for every feature ID in the
// pool. The only error is that of a cancelled context.
func (m MERT) Optimize(ctx context.Context, pool *Pool, start []float64) ([]float64, error) {
	g := pool.geometry(len(start))
	ends := make([][]float64, 1+m.Restarts)
	values := make([]float64, len(ends))
	parallel.For(m.Threads, len(ends), func(_, i int) {
		c := m.newClimb(pool, g, start, uint64(i))
		if i > 0 {
			c.move(g.randomDirection(c.random, c.size), scatter)
		}
		for range cmp.Or(m.Passes, mostPasses) {
			if !c.pass(ctx, listReach, func([]float64) {}) {
				break
			}
		}
		ends[i], values[i] = c.weights, pool.BLEU(c.weights)-m.Pull*g.turn(c.Prior, c.weights, c.weights)(0)
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if !m.Average {
		return ends[slices.Index(values, slices.Max(values))], nil
	}
	mean := ends[0]
	for _, end := range ends[1:] {
		for _, id := range g.varying {
			mean[id] += end[id]
		}
	}
	g.resize(mean, g.size(start))
	return mean, nil
}

// climb is one ascent by line searches.
type climb struct {
	MERT
	pool     *Pool
	geometry *geometry
	weights  []float64
	size     float64 // the length at which the weights are kept
	random   *rand.Rand
	search   lineSearch
}

func (m MERT) newClimb(pool *Pool, g *geometry, start []float64, number uint64) *climb {
	if m.Prior == nil {
		m.Prior = start
	}
	return &climb{
		MERT: m, pool: pool, geometry: g, weights: slices.Clone(start), size: g.size(start),
		random: rand.New(rand.NewPCG(m.Seed, number)),
	}
}

// pass searches along the axes and some random directions, in random order,
// moves wherever that pays, and reports whether it did. It calls prepare before
// each line search.
func (c *climb) pass(ctx context.Context, reach float64, prepare func(direction []float64)) (moved bool) {
	for _, direction := range c.directions() {
		if ctx.Err() != nil {
			return false
		}
		prepare(direction)
		turn := c.geometry.turn(c.Prior, c.weights, direction)
		plateaus := c.search.plateaus(c.pool, c.weights, direction, reach)
		step, gain := bestStep(plateaus, c.Window, func(step float64) float64 { return c.Pull * turn(step) })
		if gain > leastGain {
			c.move(direction, step)
			moved = true
		}
	}
	return moved
}

func (c *climb) directions() [][]float64 {
	g := c.geometry
	var directions [][]float64
	for _, i := range c.random.Perm(len(g.varying))[:min(len(g.varying), mostAxes)] {
		directions = append(directions, g.axis(g.varying[i], c.size))
	}
	for range c.Directions {
		directions = append(directions, g.randomDirection(c.random, c.size))
	}
	c.random.Shuffle(len(directions), func(i, j int) { directions[i], directions[j] = directions[j], directions[i] })
	return directions
}

func (c *climb) move(direction []float64, step float64) {
	for _, id := range c.geometry.varying {
		c.weights[id] += step * direction[id]
	}
	c.geometry.resize(c.weights, c.size)
}
