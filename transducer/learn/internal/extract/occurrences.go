package extract

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// IsDependencyTree reports whether t has the shape of a dependency tree.
func IsDependencyTree(t *tree.Tree) bool { return new(dependencies).set(t) }

// AddOccurrence counts a treelet pair that another learner has chosen in the current
// pair of trees, unless it exceeds the limits.
//
// With formemes set, a state is the target formeme, and only the frontiers that
// the occurrence governs ask for one.
func (x *Treelets) AddOccurrence(p *deptree.Occurrence, links []align.Link, formemes bool) {
	s, t, r := &x.source, &x.target, &x.rule
	s.open, t.open = s.open[:0], t.open[:0]
	for _, f := range p.Frontiers {
		s.open, t.open = append(s.open, s.vertexOf(f.Source)), append(t.open, t.vertexOf(f.Target))
	}
	sourceRoot, targetRoot := s.vertexOf(p.Root.Source), t.vertexOf(p.Root.Target)
	if len(p.Frontiers) > x.maxFrontiers || s.fill(sourceRoot) > x.maxInternal || t.fill(targetRoot) > x.maxInternal {
		return
	}
	state := func(word int32, governed bool) transducer.State {
		v := t.vertexOf(word)
		if !formemes || x.states == NoStates {
			return t.state(x.states, span{v, t.end[v]})
		}
		if !governed || v == 0 {
			return transducer.Start
		}
		return transducer.State{Name: t.items[t.words[word]].Factors.Get(tree.FineTag), Rank: 1}
	}
	x.frontiers = x.frontiers[:0]
	r.Source, x.sourceHeads = s.treelet(r.Source[:0], x.sourceHeads[:0], sourceRoot, func(v int32) transducer.Item {
		f := p.Frontiers[slices.Index(s.open, v)]
		x.frontiers = append(x.frontiers, t.vertexOf(f.Target))
		return transducer.Item{Kind: transducer.Frontier, Label: s.items[v].Label, State: state(f.Target, slices.Contains(p.Governed, f))}
	})
	x.items, x.targetHeads = t.treelet(x.items[:0], x.targetHeads[:0], targetRoot, func(v int32) transducer.Item {
		return transducer.Item{Kind: transducer.Frontier, Var: slices.Index(x.frontiers, v), Role: t.items[v].Role}
	})
	x.items[0].Role = ""
	r.State = state(p.Root.Target, true).Name
	r.Target = append(r.Target[:0], x.items)
	x.sink.Add(r, p.Count, x.linksInside(links))
}

// linksInside returns the links with both ends in the current treelets,
// renumbered by the words of the rule.
func (x *Treelets) linksInside(links []align.Link) []align.Link {
	x.links = x.links[:0]
	for _, l := range links {
		i := slices.Index(x.sourceHeads, x.source.vertexOf(l.Source))
		j := slices.Index(x.targetHeads, x.target.vertexOf(l.Target))
		if i >= 0 && j >= 0 {
			x.links = append(x.links, align.Link{Source: int32(i), Target: int32(j)})
		}
	}
	return x.links
}

// vertexOf returns the vertex of a node of a [deptree.Tree].
func (d *dependencies) vertexOf(node int32) int32 {
	if int(node) == len(d.words) {
		return 0
	}
	return d.vertex[d.words[node]]
}

// fill makes the vertices from root down to the open ones internal, and returns
// how many those are.
func (d *dependencies) fill(root int32) int {
	d.internal[root] = !slices.Contains(d.open, root)
	if !d.internal[root] {
		return 0
	}
	n := 1
	for _, child := range d.children[root] {
		n += d.fill(child)
	}
	return n
}
