package gibbs

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Occurrences returns the bi-treelets collected from pair i, with their cut edges as
// frontiers, once for each round that they were seen in.
//
// Crossing links give bi-treelets whose cut edges do not pair up: a dependent
// hangs from this bi-treelet in one tree and from another in the other tree.
// Substitution cannot build that, so such bi-treelets are joined into one occurrence.
//
// A rule cannot end in the middle of a word. So in interleaved trees a cut above
// a word's formeme or above its lemma both make the word a frontier, and if the
// formeme went with the parent, the parent's occurrence governs that frontier.
func (g *Sampler) Occurrences(i int) []deptree.Occurrence {
	s := g.sentences[i]
	closed := s.closed()
	width := int32(1) // nodes to a word
	if g.options.Interleave {
		width = 2
	}
	var occurrences []deptree.Occurrence
	start := func(n int32) deptree.NodePair {
		words := deptree.NodePair{Source: n / width, Target: s.toTarget[n] / width}
		occurrences = append(occurrences, deptree.Occurrence{Root: words, Count: 1 / float64(len(s.samples))})
		return words
	}
	for _, cut := range s.samples {
		var descend func(parent int32, occurrence int)
		descend = func(parent int32, occurrence int) {
			for _, top := range s.source.Children(parent) {
				bottom := top + width - 1
				if !closed[top] || !cut[top] && !cut[bottom] {
					descend(bottom, occurrence)
					continue
				}
				frontier := start(top)
				occurrences[occurrence].Frontiers = append(occurrences[occurrence].Frontiers, frontier)
				if !cut[top] {
					occurrences[occurrence].Governed = append(occurrences[occurrence].Governed, frontier)
				}
				descend(bottom, len(occurrences)-1)
			}
		}
		start(s.source.Root())
		descend(s.source.Root(), len(occurrences)-1)
	}
	return occurrences
}

// closed tells, per source node, whether it is aligned and no link leaves its
// subtree or that of its counterpart.
func (s *sentence) closed() []bool {
	sourceLinks, targetLinks := linksBelow(s.source, s.toTarget), linksBelow(s.target, s.toSource)
	shared := make([]int, s.source.Len())
	for n, t := range s.toTarget {
		var targetPath []int32
		for ; t != deptree.None; t = s.target.Parent(t) {
			targetPath = append(targetPath, t)
		}
		for above := int32(n); above != deptree.None; above = s.source.Parent(above) {
			if slices.Contains(targetPath, s.toTarget[above]) {
				shared[above]++
			}
		}
	}
	closed := make([]bool, s.source.Len())
	for n, t := range s.toTarget {
		closed[n] = t != deptree.None && shared[n] == sourceLinks[n] && shared[n] == targetLinks[t]
	}
	return closed
}

// linksBelow counts the aligned nodes of each subtree.
func linksBelow(t *deptree.Tree, counterpart []int32) []int {
	links := make([]int, t.Len())
	for _, n := range t.Postorder() {
		if counterpart[n] != deptree.None {
			links[n]++
		}
		if n != t.Root() {
			links[t.Parent(n)] += links[n]
		}
	}
	return links
}
