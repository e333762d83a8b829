package backoff

import (
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
)

// Unneeded reports whether the ordinary rules alone give some derivation in f.
// The answer is the same whatever chain f was decoded with.
func Unneeded(f *forest.Forest) bool {
	if f.Empty() {
		return false
	}
	g := f.Graph()
	ordinary := make([]bool, g.NumNodes())
	backedOff := func(tail rtg.NodeID) bool { return !ordinary[tail] }
	for n := range rtg.NodeID(g.NumNodes()) {
		for e, end := g.Edges(n); e < end && !ordinary[n]; e++ {
			ordinary[n] = f.Edge(e).Step == 0 && !slices.ContainsFunc(g.Tails(e), backedOff)
		}
	}
	return ordinary[f.Root()]
}
