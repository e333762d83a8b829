package em

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// linkCounts answers how well two subtrees or treelets agree with the word
// links of a pair.
type linkCounts struct {
	pair *deptree.Pair
	// linked and shared are indexed by source node, then target node: whether
	// the two are linked, and the number of links between their subtrees.
	linked [][]bool
	shared [][]int
}

func countLinks(p *deptree.Pair) *linkCounts {
	l := &linkCounts{
		pair:   p,
		linked: grid[bool](p.Source.Len(), p.Target.Len()),
		shared: grid[int](p.Source.Len(), p.Target.Len()),
	}
	for _, link := range p.Links {
		l.linked[link.Source][link.Target] = true
	}
	for _, s := range p.Source.Postorder() {
		row := l.shared[s]
		for _, t := range p.Target.Postorder() { // links from s itself into each target subtree
			if l.linked[s][t] {
				row[t]++
			}
			if t != p.Target.Root() {
				row[p.Target.Parent(t)] += row[t]
			}
		}
		for _, child := range p.Source.Children(s) {
			for t, n := range l.shared[child] {
				row[t] += n
			}
		}
	}
	return l
}

func grid[T bool | int | cellID](rows, columns int) [][]T {
	flat := make([]T, rows*columns)
	g := make([][]T, rows)
	for i := range g {
		g[i] = flat[i*columns : (i+1)*columns]
	}
	return g
}

// leaving returns the number of links with exactly one end in the subtrees of
// s and t. A derivation that pairs the two nodes breaks them all.
func (l *linkCounts) leaving(s, t int32) int {
	return l.shared[s][l.pair.Target.Root()] + l.shared[l.pair.Source.Root()][t] - 2*l.shared[s][t]
}

// kept returns the number of links between the internal nodes of two treelets.
func (l *linkCounts) kept(source, target *treelet) int {
	n := 0
	for _, s := range source.internal {
		for _, t := range target.internal {
			if l.linked[s][t] {
				n++
			}
		}
	}
	return n
}

// partners returns the target nodes that source node s may be paired with,
// dependents before their heads.
func (l *linkCounts) partners(s int32, o Options) []int32 {
	source, target := l.pair.Source, l.pair.Target
	if s == source.Root() {
		return []int32{target.Root()}
	}
	found := slices.DeleteFunc(slices.Clone(target.Postorder()), func(t int32) bool {
		return t == target.Root() || l.leaving(s, t) > o.Slack
	})
	if len(found) <= o.Beam {
		return found
	}
	offDiagonal := func(t int32) float64 {
		return math.Abs(float64(s)/float64(source.Len()) - float64(t)/float64(target.Len()))
	}
	best := slices.SortedStableFunc(slices.Values(found), func(a, b int32) int {
		return cmp.Or(cmp.Compare(l.leaving(s, a), l.leaving(s, b)), cmp.Compare(offDiagonal(a), offDiagonal(b)))
	})[:o.Beam]
	return slices.DeleteFunc(found, func(t int32) bool { return !slices.Contains(best, t) })
}
