package tune

import (
	"context"
	"slices"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rtg"
)

// forestReach bounds one step over forests. A forest that was rescored under
// some weights says little about distant ones, but this is far enough to turn
// round the sign of even the largest weight.
const forestReach = 2

// Forest is the translations of one sentence as a hypergraph in which all
// features are local to edges. Rescoring with a language model gives one.
type Forest interface {
	// Graph returns the shape: topological, with the root as its last node.
	Graph() *rtg.Graph
	// AppendFeatures appends the features of an edge.
	AppendFeatures(features []Feature, e rtg.EdgeID) []Feature
	// Stats compares the yield of a derivation, given as its edges in
	// preorder, with the references.
	Stats(derivation []rtg.EdgeID) metric.BLEUStats
}

// OptimizeForests is Optimize over every derivation of the forests as well as
// the pool. forests[i] belongs to sentence i of the pool, and may be nil.
//
// Before each line search it adds to the pool all derivations that are best at
// some point of the line. So the search is exact for the forests, and what it
// has seen is still there when they are rescored under the new weights. As that
// is far dearer than a search of the pool, it makes one pass over the directions
// and no restarts: call it in rounds.
func (m MERT) OptimizeForests(ctx context.Context, pool *Pool, forests []Forest, start []float64) ([]float64, error) {
	harvest := func(weights, direction []float64) {
		one := lineThrough(weights, direction)
		parallel.For(m.Threads, len(forests), func(_, i int) {
			if forests[i] != nil && ctx.Err() == nil {
				one.Harvest(pool, i, forests[i])
			}
		})
	}
	// A first sweep along all weights at once shows which features vary, even
	// if the pool is empty.
	everywhere := make([]float64, len(start))
	c := m.newClimb(pool, pool.geometry(len(start)), start, 0)
	for id := range everywhere {
		everywhere[id] = c.size * c.random.NormFloat64()
	}
	harvest(start, everywhere)

	c = m.newClimb(pool, pool.geometry(len(start)), start, 1)
	c.pass(ctx, forestReach, func(direction []float64) { harvest(c.weights, direction) })
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return c.weights, nil
}

// lineThrough returns a single line.
func lineThrough(weights, direction []float64) *Lines {
	l := &Lines{width: 2, reach: forestReach}
	for id, w := range weights {
		l.vectors = append(l.vectors, w, direction[id])
	}
	return l
}

// sweep is the inside algorithm in the semiring of upper envelopes (Kumar,
// Macherey, Dyer and Och 2009, section 3). The value of a node is the envelope
// of the lines of its derivations. The product of two envelopes is their
// pointwise sum, and their sum is their pointwise maximum.
//
// It holds the scratch space of one thread.
type sweep struct {
	scores   []float64 // per edge, a row like those of Lines.vectors
	segments []segment // the envelopes of all nodes; the id of a line is its top edge
	ends     []int32   // node n has segments[ends[n]:ends[n+1]]
	lines    []line
	rest     [][]segment
	features []Feature
	edges    []rtg.EdgeID
	sums     []float64       // per feature; all zero between uses
	seen     map[uint64]bool // the hashes of the derivations of this forest so far
}

var sweeps = sync.Pool{New: func() any { return &sweep{seen: map[uint64]bool{}} }}

func (s *sweep) envelope(n rtg.NodeID) []segment { return s.segments[s.ends[n]:s.ends[n+1]] }

// harvest adds the derivations on the envelope of one line to the pool.
func (s *sweep) harvest(pool *Pool, sentence int, f Forest, l *Lines, direction int) {
	g := f.Graph()
	s.inside(g, l, direction)
	root := rtg.NodeID(g.NumNodes() - 1)
	envelope := s.envelope(root)
	for i, best := range envelope {
		to := l.reach
		if i+1 < len(envelope) {
			to = envelope[i+1].from
		}
		s.edges = s.edges[:0]
		s.trace(g, root, (best.from+to)/2)
		// Lines through one point share the derivations that are best near it.
		if key := xxhash.Sum64(blob.Bytes(s.edges)); !s.seen[key] {
			s.seen[key] = true
			pool.Add(sentence, s.sumFeatures(f), f.Stats(s.edges))
		}
	}
}

// sumFeatures returns the features of the derivation in s.edges, each once.
func (s *sweep) sumFeatures(f Forest) []Feature {
	s.features = s.features[:0]
	for _, e := range s.edges {
		s.features = f.AppendFeatures(s.features, e)
	}
	for _, feature := range s.features {
		s.sums[feature.ID] += feature.Value
	}
	distinct := s.features[:0]
	for _, feature := range s.features {
		if sum := s.sums[feature.ID]; sum != 0 {
			distinct, s.sums[feature.ID] = append(distinct, Feature{feature.ID, sum}), 0
		}
	}
	return distinct
}

func (s *sweep) inside(g *rtg.Graph, l *Lines, direction int) {
	s.segments = s.segments[:0]
	s.ends = append(s.ends[:0], 0)
	for n := range rtg.NodeID(g.NumNodes()) {
		s.lines = s.lines[:0]
		for e, end := g.Edges(n); e < end; e++ {
			scores := s.scores[int(e)*l.width:]
			own := line{intercept: scores[0], slope: scores[direction], id: int32(e)}
			if tails := g.Tails(e); len(tails) > 0 {
				s.multiply(own, tails)
			} else {
				s.lines = append(s.lines, own)
			}
		}
		s.segments = appendEnvelope(s.segments, s.lines, l.reach)
		s.ends = append(s.ends, int32(len(s.segments)))
	}
}

// multiply appends to s.lines the product of an edge's own line and the envelopes
// of its tails. The product bends only where a factor does, so it has about as
// many lines as they have together, not one for each combination.
func (s *sweep) multiply(own line, tails []rtg.NodeID) {
	s.rest = s.rest[:0]
	for _, tail := range tails {
		if len(s.envelope(tail)) == 0 {
			return // the tail has no derivation
		}
		s.rest = append(s.rest, s.envelope(tail))
	}
	for {
		sum, next := own, -1
		for i, rest := range s.rest {
			sum.intercept += rest[0].intercept
			sum.slope += rest[0].slope
			if len(rest) > 1 && (next < 0 || rest[1].from < s.rest[next][1].from) {
				next = i
			}
		}
		s.lines = append(s.lines, sum)
		if next < 0 {
			return
		}
		s.rest[next] = s.rest[next][1:]
	}
}

// trace appends to s.edges the best derivation of a node at a step. The best
// derivation consists of best derivations, so lines need no back pointers.
func (s *sweep) trace(g *rtg.Graph, n rtg.NodeID, step float64) {
	envelope := s.envelope(n)
	later := slices.IndexFunc(envelope[1:], func(next segment) bool { return next.from > step })
	if later < 0 {
		later = len(envelope) - 1
	}
	e := rtg.EdgeID(envelope[later].id)
	s.edges = append(s.edges, e)
	for _, tail := range g.Tails(e) {
		s.trace(g, tail, step)
	}
}
