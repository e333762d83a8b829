package extract

import (
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// fragment is the source side of a rule while it grows, in preorder. The
// search changes it in place and undoes each change on the way back.
type fragment struct {
	root      tree.NodeID
	pending   []tree.NodeID // nodes yet to be decided, the leftmost last
	frontiers []tree.NodeID
	words     []int32 // positions
	instance  count.Instance
}

// growth is the part of the search state that is passed by value.
type growth struct {
	minimal   int // how many minimal rules the fragment spans
	posterior float64
	onBest    bool
}

// extractAt counts all rules rooted at a cut.
func (x *Extractor) extractAt(n tree.NodeID) {
	at, symbol := &x.nodes[n], x.source.Node(n)
	if at.posterior < x.config.MinPosterior && !at.onBest {
		return
	}
	x.root = n
	x.expand(n, growth{1, at.posterior, at.onBest})

	words := int(symbol.To - symbol.From)
	if int(at.cuts) > x.config.Compose && words <= min(x.config.Whole, x.config.Words) && (at.whole || !x.config.WholeAtEnd) {
		// A node may have exponentially many subtrees; the best stands for all.
		x.takeSubtree(n)
		x.emit(at.posterior)
		x.instance.Source, x.words = x.instance.Source[:0], x.words[:0]
	}
}

// expand continues the fragment through each edge of n.
func (x *Extractor) expand(n tree.NodeID, so growth) {
	g, in := x.source.Graph(), &x.instance
	items, pending := len(in.Source), len(x.pending)
	for e, end := g.Edges(n); e < end; e++ {
		next := growth{so.minimal, so.posterior * x.choice[e], so.onBest && e == x.nodes[n].best}
		if next.posterior < x.config.MinPosterior && !next.onBest {
			continue
		}
		tails := g.Tails(e)
		in.Source = append(in.Source, x.nodeSymbol(n, e))
		for i := len(tails) - 1; i >= 0; i-- {
			x.pending = append(x.pending, tails[i])
		}
		x.grow(next)
		in.Source, x.pending = in.Source[:items], x.pending[:pending]
	}
}

// grow decides the leftmost pending node in every way: a cut may become a
// frontier or be composed in, and any other node must be taken.
func (x *Extractor) grow(so growth) {
	last := len(x.pending) - 1
	if last < 0 {
		x.emit(so.posterior)
		return
	}
	n := x.pending[last]
	x.pending = x.pending[:last]
	switch symbol := x.source.Node(n); {
	case symbol.Word:
		if len(x.words) < x.config.Words {
			x.words = append(x.words, symbol.From)
			x.growPast(n, so)
			x.words = x.words[:len(x.words)-1]
		}
	case x.nodes[n].rank == 0:
		x.expand(n, so)
	default:
		if len(x.frontiers) < x.config.Frontiers {
			x.frontiers = append(x.frontiers, n)
			x.growPast(n, so)
			x.frontiers = x.frontiers[:len(x.frontiers)-1]
		}
		so.minimal++
		if so.minimal <= x.config.Compose {
			x.expand(n, so)
		}
	}
	x.pending = append(x.pending, n)
}

// growPast goes on with n as a leaf of the fragment.
func (x *Extractor) growPast(n tree.NodeID, so growth) {
	in := &x.instance
	in.Source = append(in.Source, x.leafSymbol(n))
	x.grow(so)
	in.Source = in.Source[:len(in.Source)-1]
}

// takeSubtree adds the whole best subtree of n to the fragment.
func (x *Extractor) takeSubtree(n tree.NodeID) {
	in := &x.instance
	if symbol := x.source.Node(n); symbol.Word {
		in.Source, x.words = append(in.Source, x.leafSymbol(n)), append(x.words, symbol.From)
		return
	}
	best := x.nodes[n].best
	in.Source = append(in.Source, x.nodeSymbol(n, best))
	for _, t := range x.source.Graph().Tails(best) {
		x.takeSubtree(t)
	}
}

// measureSubtrees counts the cuts in the best subtree of each node.
func (x *Extractor) measureSubtrees() {
	for n := range tree.NodeID(len(x.nodes)) {
		at := &x.nodes[n]
		at.lastCut = -1
		at.cuts = min(at.rank, 1)
		if x.source.Node(n).Word {
			continue
		}
		nested := false
		for _, t := range x.source.Graph().Tails(at.best) {
			below := &x.nodes[t]
			at.cuts = int32(min(int64(at.cuts)+int64(below.cuts), math.MaxInt32))
			if below.rank > 0 && !nested {
				at.lastCut = t
			} else if below.rank == 0 && below.lastCut >= 0 {
				at.lastCut, nested = below.lastCut, true
			}
		}
		at.whole = int(at.cuts) <= x.config.Compose
		if !at.whole {
			last := &x.nodes[at.lastCut]
			at.whole = last.whole && int(at.cuts-last.cuts) <= x.config.Compose
		}
	}
}
