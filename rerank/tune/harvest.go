package tune

import (
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// Lines are lines through one point of weight space, along which forests are
// searched. Any number of goroutines may harvest at once.
type Lines struct {
	// vectors holds a row for each feature: its weight, and then its part in each direction.
	vectors []float64
	width   int
	reach   float64
}

// Fan says which lines to draw through a point.
type Fan struct {
	// Axes is the most lines on which a single weight changes. If there are more
	// features, they are drawn at random.
	Axes int
	// Random is the number of lines in random directions.
	Random int
	// Towards, if set, is a point that one more line passes through.
	Towards []float64
	// Reach is how far a line extends to each side, relative to the length of the weights.
	Reach float64
	Seed  uint64
}

// Lines draws a fan of lines through the weights. What the pool holds so far tells
// how much each feature varies, and so how long a step along it is.
func (p *Pool) Lines(weights []float64, fan Fan) *Lines {
	g := p.geometry(len(weights))
	random := rand.New(rand.NewPCG(fan.Seed, 0))
	// A feature that has not varied yet may do so elsewhere in the forests.
	g.varying = g.varying[:0]
	for id, spread := range g.spread {
		g.varying = append(g.varying, int32(id))
		if spread == 0 {
			g.spread[id] = 1
		}
	}
	size := g.size(weights)
	vectors := [][]float64{weights}
	for _, id := range random.Perm(len(weights))[:min(fan.Axes, len(weights))] {
		vectors = append(vectors, g.axis(int32(id), size))
	}
	for range fan.Random {
		vectors = append(vectors, g.randomDirection(random, size))
	}
	if fan.Towards != nil && !slices.Equal(fan.Towards, weights) {
		direction := slices.Clone(fan.Towards)
		for id, w := range weights {
			direction[id] -= w
		}
		g.resize(direction, size)
		vectors = append(vectors, direction)
	}
	l := &Lines{width: len(vectors), reach: fan.Reach}
	for id := range weights {
		for _, vector := range vectors {
			l.vectors = append(l.vectors, vector[id])
		}
	}
	return l
}

// Harvest adds to the pool each derivation of a sentence's forest that is the best
// at some point of the lines. A line search of the pool along any of them is then
// exact for the whole forest. Unlike [MERT.OptimizeForests], this needs only one
// forest in memory at a time.
func (l *Lines) Harvest(pool *Pool, sentence int, f Forest) {
	g := f.Graph()
	if g.NumNodes() == 0 {
		return
	}
	s := sweeps.Get().(*sweep)
	defer sweeps.Put(s)
	clear(s.seen)
	s.sums = append(s.sums[:0], make([]float64, len(l.vectors)/l.width)...)
	s.project(f, l)
	for direction := 1; direction < l.width; direction++ {
		s.harvest(pool, sentence, f, l, direction)
	}
}

// project scores each edge under the weights and under each direction.
func (s *sweep) project(f Forest, l *Lines) {
	edges := f.Graph().NumEdges()
	s.scores = slices.Grow(s.scores[:0], edges*l.width)[:edges*l.width]
	clear(s.scores)
	for e := range edges {
		scores := s.scores[e*l.width:][:l.width]
		s.features = f.AppendFeatures(s.features[:0], rtg.EdgeID(e))
		for _, feature := range s.features {
			for i, w := range l.vectors[int(feature.ID)*l.width:][:len(scores)] {
				scores[i] += float64(w * feature.Value)
			}
		}
	}
}
