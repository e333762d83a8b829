package treebank

import (
	"fmt"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// Limits on one sentence. A sentence beyond them is a bad sentence.
const (
	maxWords = 10_000
	maxDepth = 20_000    // plain text nests as deeply as it is long
	maxEdges = 1_000_000 // of a forest, and of any one tree in it
	maxBytes = 64 << 20
)

var (
	errTooLong  = fmt.Errorf("found a sentence of more than %d words, which is the limit", maxWords)
	errTooDeep  = fmt.Errorf("found a tree nested more than %d deep, which is the limit", maxDepth)
	errTooLarge = fmt.Errorf("found a tree or forest of more than %d edges, which is the limit", maxEdges)
	errTooBulky = fmt.Errorf("found a sentence of more than %d MiB, which is the limit", maxBytes>>20)
)

// checked finishes a forest and holds each of its trees to the limits. Shared
// nodes let a small forest hide a huge tree.
func checked(b *tree.Builder) (*tree.Forest, error) {
	f, err := b.Forest()
	if err != nil {
		return nil, err
	}
	type extent struct{ words, nodes, depth int }
	g := f.Graph()
	most := make([]extent, g.NumNodes())
	for n := range tree.NodeID(g.NumNodes()) {
		m := &most[n]
		if f.Node(n).Word {
			m.words = 1
		}
		for e, end := g.Edges(n); e < end; e++ {
			var sum extent
			for _, t := range g.Tails(e) {
				sum = extent{sum.words + most[t].words, sum.nodes + most[t].nodes, max(sum.depth, most[t].depth)}
			}
			*m = extent{max(m.words, sum.words), max(m.nodes, sum.nodes+1), max(m.depth, sum.depth+1)}
		}
		switch {
		case m.words > maxWords:
			return nil, errTooLong
		case m.nodes > maxEdges:
			return nil, errTooLarge
		case m.depth > maxDepth:
			return nil, errTooDeep
		}
	}
	return f, nil
}
