package em

import (
	"maps"
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// The brute force works from the paper's definitions and shares no code with
// the chart: treelets are subsets of nodes, and derivations are listed whole.

// use is one treelet pair in a derivation.
type use struct {
	at   deptree.NodePair
	text string
}

// fragment is a treelet by its frontiers. A null treelet has none, and a bare
// frontier has its own root.
type fragment []int32

func fragments(t *deptree.Tree, root int32, size int, bare bool) []fragment {
	if root == deptree.None {
		return []fragment{nil}
	}
	var found []fragment
	if bare && root != t.Root() {
		found = append(found, fragment{root})
	}
	for set := range 1 << t.Len() {
		has := func(n int32) bool { return n != deptree.None && set&(1<<n) != 0 }
		var frontiers fragment
		nodes, connected := 0, has(root) && !has(t.Parent(root))
		for _, n := range t.Postorder() {
			if has(n) {
				nodes++
				connected = connected && (n == root || has(t.Parent(n)))
			} else if has(t.Parent(n)) {
				frontiers = append(frontiers, n)
			}
		}
		if connected && nodes <= size {
			found = append(found, frontiers)
		}
	}
	return found
}

// allMatchings lists every partial one-to-one matching, with null for the rest.
func allMatchings(sources, targets []int32) [][]deptree.NodePair {
	if len(sources) == 0 {
		var rest []deptree.NodePair
		for _, t := range targets {
			rest = append(rest, deptree.NodePair{Source: deptree.None, Target: t})
		}
		return [][]deptree.NodePair{rest}
	}
	var found [][]deptree.NodePair
	for _, partner := range append([]int32{deptree.None}, targets...) {
		others := slices.DeleteFunc(slices.Clone(targets), func(t int32) bool { return t == partner })
		for _, m := range allMatchings(sources[1:], others) {
			found = append(found, append([]deptree.NodePair{{Source: sources[0], Target: partner}}, m...))
		}
	}
	return found
}

func derivations(p *deptree.Pair, at deptree.NodePair, size int) [][]use {
	var found [][]use
	for _, source := range fragments(p.Source, at.Source, size, !at.Null()) {
		for _, target := range fragments(p.Target, at.Target, size, !at.Null()) {
			sourceBare, targetBare := slices.Contains(source, at.Source), slices.Contains(target, at.Target)
			for _, m := range allMatchings(source, target) {
				matched := slices.ContainsFunc(m, func(d deptree.NodePair) bool { return !d.Null() })
				if sourceBare && targetBare || (sourceBare || targetBare) && !matched {
					continue
				}
				partial := [][]use{{{at, pairText(p, at, m)}}}
				for _, d := range m {
					partial = product(partial, derivations(p, d, size))
				}
				found = append(found, partial...)
			}
		}
	}
	return found
}

func product(left, right [][]use) [][]use {
	var all [][]use
	for _, l := range left {
		for _, r := range right {
			all = append(all, slices.Concat(l, r))
		}
	}
	return all
}

func pairText(p *deptree.Pair, at deptree.NodePair, m []deptree.NodePair) string {
	text := func(t *deptree.Tree, root int32, of func(deptree.NodePair) int32) string {
		if root == deptree.None {
			return "-"
		}
		return string(t.AppendTreelet(nil, root, func(n int32) deptree.Part {
			return deptree.Part(slices.IndexFunc(m, func(d deptree.NodePair) bool { return of(d) == n }))
		}))
	}
	source := text(p.Source, at.Source, func(d deptree.NodePair) int32 { return d.Source })
	if p.Target == nil {
		return source
	}
	return source + " ||| " + text(p.Target, at.Target, func(d deptree.NodePair) int32 { return d.Target })
}

// sums is what brute force says of one tree pair.
type sums struct {
	total, best float64
	// through is the weight of the derivations that pass through each cell.
	through map[deptree.NodePair]float64
	counts  map[string]float64
}

func sum(all [][]use, weight map[string]float64) sums {
	s := sums{through: map[deptree.NodePair]float64{}, counts: map[string]float64{}}
	for _, d := range all {
		w := 1.0
		for _, u := range d {
			w *= weight[u.text]
		}
		s.total, s.best = s.total+w, max(s.best, w)
		for _, u := range d {
			s.through[u.at] += w
			s.counts[u.text] += w
		}
	}
	for text := range maps.Keys(s.counts) {
		s.counts[text] /= s.total
	}
	return s
}
