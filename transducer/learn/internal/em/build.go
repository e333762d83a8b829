package em

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// builder fills a chart bottom-up. It scores a derivation by the word links it
// keeps, that is, whose two ends are internal nodes of one treelet pair.
type builder struct {
	Options
	chart          *chart
	links          *linkCounts
	source, target half
	// paired is the cell of each source and target node, or 0 if they have none:
	// cell 0 is always a null cell.
	paired [][]cellID
	// score is, per cell, the most links that a derivation of it keeps.
	score   []int
	partial []choice // scratch space of matchings
}

// half is what the builder knows about one of the trees, per node.
type half struct {
	treelets [][]treelet
	null     []cellID
	// best is the highest score of any cell so far that holds the node.
	best []int
}

// buildChart returns the probable derivations of p. There is always one, since
// any subtree may be translated by null.
func buildChart(p *deptree.Pair, o Options) *chart {
	b := &builder{Options: o, chart: &chart{pair: p}}
	if p.Target == nil {
		b.addNullCells(sourceSide, maxTreelets)
		return b.chart
	}
	b.links = countLinks(p)
	b.source, b.target = b.addNullCells(sourceSide, o.Beam), b.addNullCells(targetSide, o.Beam)
	b.paired = grid[cellID](p.Source.Len(), p.Target.Len())
	for _, s := range p.Source.Postorder() {
		for _, t := range b.links.partners(s, o) {
			b.addPairedCell(s, t)
		}
	}
	return b.chart.pruned(o.Slack)
}

// addNullCells adds the derivations that pair the subtrees of one side with
// nothing, from at most limit treelets a node.
func (b *builder) addNullCells(s side, limit int) half {
	t := s.tree(b.chart.pair)
	h := half{treelets: allTreelets(t, b.Size), null: make([]cellID, t.Len()), best: make([]int, t.Len())}
	var tails []cellID
	for _, n := range t.Postorder() {
		for _, treelet := range h.treelets[n][:min(limit, len(h.treelets[n]))] {
			tails = tails[:0]
			for _, f := range treelet.frontiers {
				tails = append(tails, h.null[f])
			}
			b.chart.addEdge(0, tails)
		}
		h.null[n] = b.chart.addCell(s.null(n))
		b.score = append(b.score, 0)
		if n != t.Root() {
			h.treelets[n] = append(h.treelets[n], treelet{frontiers: []int32{n}})
		}
	}
	return h
}

// candidate is a pair of treelets whose frontiers are not matched yet.
type candidate struct {
	source, target *treelet
	kept           int
	// bound is a score that no matching of the frontiers can beat.
	bound int
}

func (c *candidate) size() int { return len(c.source.internal) + len(c.target.internal) }

// candidates returns the treelet pairs that fit nodes s and t, the most
// promising first and, among equals, the smallest.
func (b *builder) candidates(s, t int32) []candidate {
	var found []candidate
	targetBounds := make([]int, len(b.target.treelets[t]))
	for j := range targetBounds {
		targetBounds[j] = b.target.bound(b.target.treelets[t][j].frontiers)
	}
	for i := range b.source.treelets[s] {
		source := &b.source.treelets[s][i]
		sourceBound := b.source.bound(source.frontiers)
		for j, targetBound := range targetBounds {
			target := &b.target.treelets[t][j]
			if source.bare() && target.bare() {
				continue // it would lead back to its own cell
			}
			kept := b.links.kept(source, target)
			found = append(found, candidate{source, target, kept, kept + min(sourceBound, targetBound)})
		}
	}
	slices.SortStableFunc(found, func(x, y candidate) int {
		return cmp.Or(cmp.Compare(y.bound, x.bound), cmp.Compare(x.size(), y.size()))
	})
	return found
}

// bound returns the most links that can be kept below the given frontiers.
func (h *half) bound(frontiers []int32) int {
	sum := 0
	for _, f := range frontiers {
		sum += h.best[f]
	}
	return sum
}

// addPairedCell adds the cell of nodes s and t. It skips what is too far below
// the cell's best to survive pruning.
func (b *builder) addPairedCell(s, t int32) {
	best, used := 0, 0
	for _, c := range b.candidates(s, t) {
		if used == b.Beam || c.bound < best-b.Slack {
			break
		}
		matched := false
		for tails, score := range b.matchings(&c, best-b.Slack) {
			b.chart.addEdge(c.kept, tails)
			best, matched = max(best, score), true
		}
		if matched {
			used++
		}
	}
	b.paired[s][t] = b.chart.addCell(deptree.NodePair{Source: s, Target: t})
	b.score = append(b.score, best)
	b.source.best[s], b.target.best[t] = max(b.source.best[s], best), max(b.target.best[t], best)
}
