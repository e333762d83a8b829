package backoff

import (
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Unneeded reports whether the ordinary rules alone give some derivation in f.
// Over a forest of [tree.Spans] the rules are phrases, and joining them does not
// count as backing off.
func Unneeded(f *forest.Forest) bool {
	if f.Empty() {
		return false
	}
	g, input := f.Graph(), f.Input()
	spans := input.Node(input.Root()).Role == tree.PrefixRole
	ordinary := make([]bool, g.NumNodes())
	backedOff := func(tail rtg.NodeID) bool { return !ordinary[tail] }
	for n := range rtg.NodeID(g.NumNodes()) {
		for e, end := g.Edges(n); e < end && !ordinary[n]; e++ {
			joins := spans && len(g.Tails(e)) > 0
			ordinary[n] = (f.Edge(e).Step == 0 || joins) && !slices.ContainsFunc(g.Tails(e), backedOff)
		}
	}
	return ordinary[f.Root()]
}
