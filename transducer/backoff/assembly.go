package backoff

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// core is a translation of a head with some of its dependents, around which the
// others are to land: a finished node, or else the edges of elementary trees.
type core struct {
	progress
	node  rtg.NodeID
	trees []treeEdge
}

type treeEdge struct {
	*elementaryMatch
	tails []rtg.NodeID
}

func (e treeEdge) addTo(s *transducer.Site, parse float64) {
	s.Add(e.group, parse+e.parse(), e.tails, useTree, e.skipped)
}

// arranger is what insert and drop differ in: the ways in which dependents may
// land. It calls last for each edge that lands the last of them. The nodes that it
// makes on the way have the given rank.
type arranger func(ds *dependents, cores []core, rank int, last func(landing))

// assembly builds the translations of one phrase from elementary trees.
type assembly struct {
	site    *transducer.Site
	arrange arranger
	slots   map[slotKey]rtg.NodeID
}

type slotKey struct {
	word  tree.NodeID
	taken [2]uint64
}

// assemble proposes the edges of a site. If bare is set, any translation of the
// head word alone serves as a core too.
func assemble(s *transducer.Site, arrange arranger, bare bool) {
	if !open(s) {
		return
	}
	frame, ok := heads.Of(s.Input(), s.Node())
	if !ok || isUnary(s.Input(), &frame) {
		return
	}
	a := assembly{site: s, arrange: arrange}
	var cores []core
	if bare = bare && frame.Top != frame.Preterminal; bare {
		if node, ok := s.Need(frame.Preterminal, transducer.Start); ok {
			cores = append(cores, core{node: node})
		}
	}
	matches := matchElementary(s, &frame)
	for i := range matches {
		match := &matches[i]
		if len(match.hosts) == 1 && (bare || match.variable) {
			continue // the head word's own node has these
		}
		if edge, ok := a.treeEdge(match); ok && match.hosts[0].full() {
			edge.addTo(s, frame.Parse)
		} else if ok {
			cores = addCore(cores, match.hosts[0].start(), edge)
		}
	}
	if len(cores) > 0 {
		arrange(newDependents(s, &frame), cores, 1, func(l landing) { l.close(s, &frame) })
	}
}

// isUnary reports whether a phrase has the same words as its only child, whose
// translations it would repeat.
func isUnary(input *tree.Forest, f *heads.Frame) bool {
	if f.Top == f.Preterminal {
		return false
	}
	first, _ := input.Graph().Edges(f.Top)
	return len(input.Graph().Tails(first)) == 1 || len(f.Dependents[heads.Left])+len(f.Dependents[heads.Right]) == 0
}

// addCore files an edge under the core that holds the same dependents.
func addCore(cores []core, p progress, edge treeEdge) []core {
	for i := range cores {
		if cores[i].progress == p && cores[i].trees != nil {
			cores[i].trees = append(cores[i].trees, edge)
			return cores
		}
	}
	return append(cores, core{progress: p, trees: []treeEdge{edge}})
}

// treeEdge finds the tails of a match: the root word if that is a variable, and
// then the slots.
func (a *assembly) treeEdge(match *elementaryMatch) (treeEdge, bool) {
	edge := treeEdge{elementaryMatch: match}
	if match.variable {
		head, ok := a.site.Need(match.hosts[0].Preterminal, transducer.Start)
		if !ok {
			return edge, false
		}
		edge.tails = append(edge.tails, head)
	}
	for i := 1; match.opened && i < len(match.hosts); i++ {
		slot := a.slot(&match.hosts[i])
		if slot < 0 {
			return edge, false
		}
		edge.tails = append(edge.tails, slot)
	}
	return edge, true
}

// slot returns the node of rank 2 that holds what lands to the left and to the
// right of a word inside an elementary tree, or a negative number.
func (a *assembly) slot(h *host) rtg.NodeID {
	if h.full() {
		return a.part(slotKey{word: -1}, func(part *transducer.Site) { part.Add(forest.NoGroup, 0, nil, emptySlot) })
	}
	empty := a.slot(&host{Frame: new(heads.Frame)})
	return a.part(slotKey{h.Word, h.taken}, func(part *transducer.Site) {
		a.arrange(newDependents(a.site, h.Frame), []core{{progress: h.start(), node: empty}}, 2, func(l landing) { l.addTo(part) })
	})
}

func (a *assembly) part(key slotKey, build func(*transducer.Site)) rtg.NodeID {
	node, built := a.slots[key]
	if !built {
		if a.slots == nil {
			a.slots = map[slotKey]rtg.NodeID{}
		}
		node, _ = a.site.Part(2, build)
		a.slots[key] = node
	}
	return node
}

// build returns the node of a core, with more edges that reach the same progress.
func (c *core) build(s *transducer.Site, rank int, landings []landing) rtg.NodeID {
	if c.trees == nil && landings == nil {
		return c.node
	}
	node, _ := s.Part(rank, func(part *transducer.Site) {
		for _, edge := range c.trees {
			edge.addTo(part, 0)
		}
		for i := range landings {
			landings[i].addTo(part)
		}
	})
	return node
}
