package forest

import "github.com/coppice-mt/coppice/rtg"

// Inside returns, for each node of a graph in topological order, the sum over
// its derivations of the product of their edges' weights.
func Inside[W any](g *rtg.Graph, s rtg.Semiring[W], weight func(rtg.EdgeID) W) []W {
	inside := make([]W, g.NumNodes())
	for n := range inside {
		sum := s.Zero()
		for e, end := g.Edges(rtg.NodeID(n)); e < end; e++ {
			product := weight(e)
			for _, t := range g.Tails(e) {
				product = s.Times(product, inside[t])
			}
			sum = s.Plus(sum, product)
		}
		inside[n] = sum
	}
	return inside
}

// Outside returns, for each node, the summed weight of all ways to complete a
// derivation of it into one of the last node, the root. The semiring must be
// commutative, and inside must come from [Inside] with the same arguments.
func Outside[W any](g *rtg.Graph, s rtg.Semiring[W], weight func(rtg.EdgeID) W, inside []W) []W {
	outside := make([]W, g.NumNodes())
	for n := range outside {
		outside[n] = s.Zero()
	}
	if len(outside) > 0 {
		outside[len(outside)-1] = s.One()
	}
	var after []W // after[i] is the product of the tails to the right of tail i
	for n := len(outside) - 1; n >= 0; n-- {
		for e, end := g.Edges(rtg.NodeID(n)); e < end; e++ {
			// Siblings are told apart by position: one node may fill two places.
			tails := g.Tails(e)
			after = append(after[:0], make([]W, len(tails))...)
			product := s.One()
			for i := len(tails) - 1; i >= 0; i-- {
				after[i], product = product, s.Times(inside[tails[i]], product)
			}
			before := s.Times(outside[n], weight(e))
			for i, t := range tails {
				outside[t] = s.Plus(outside[t], s.Times(before, after[i]))
				before = s.Times(before, inside[t])
			}
		}
	}
	return outside
}
