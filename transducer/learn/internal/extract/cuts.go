package extract

import (
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
)

// alignment indexes the links from both sides.
type alignment struct {
	links []align.Link
	first []int32 // per source word and one more, its first link
	reach []reach // per target item
}

// reach sums up the links of the words below a target item.
type reach struct {
	links    int32
	from, to int32 // the span of their source words
}

func (r *reach) add(other reach) {
	*r = reach{r.links + other.links, min(r.from, other.from), max(r.to, other.to)}
}

func (x *Extractor) index(links []align.Link) {
	t := &x.target
	x.links = links
	x.first = zeroed(x.first, int(x.source.Node(x.source.Root()).To)+1)
	x.reach = zeroed(x.reach, len(t.items))
	for i := range x.reach {
		x.reach[i].from = math.MaxInt32
	}
	for _, l := range links {
		x.first[l.Source+1]++
		x.reach[t.words[l.Target]].add(reach{1, l.Source, l.Source + 1})
	}
	for i := 1; i < len(x.first); i++ {
		x.first[i] += x.first[i-1]
	}
	for i := t.size() - 1; i >= 0; i-- {
		for child := i + 1; child < t.end[i]; child = t.end[child] {
			x.reach[i].add(x.reach[child])
		}
	}
}

// roots returns the roots of the trees in a forest.
func roots(f *tree.Forest) []tree.NodeID {
	root := f.Root()
	if n := f.Node(root); !n.Added || n.Label != "" {
		return []tree.NodeID{root}
	}
	var all []tree.NodeID
	for e, end := f.Graph().Edges(root); e < end; e++ {
		all = append(all, f.Graph().Tails(e)...)
	}
	return all
}

// findCuts gives each cut its components. A root always is one, and takes the
// whole target, unlinked ends included; so does whatever stands above a root.
func (x *Extractor) findCuts() {
	g := x.source.Graph()
	x.components = append(x.components[:0], span{0, x.target.size()})
	for _, n := range roots(x.source) {
		x.nodes[n].top = true
	}
	for n := range tree.NodeID(len(x.nodes)) {
		at, symbol := &x.nodes[n], x.source.Node(n)
		if symbol.Word || symbol.Added && (symbol.Label == "" || x.config.Unbinarized) {
			continue
		}
		preterminal := false
		for e, end := g.Edges(n); e < end; e++ {
			for _, t := range g.Tails(e) {
				at.top = at.top || x.nodes[t].top
				preterminal = preterminal || x.source.Node(t).Word
			}
		}
		if at.top {
			at.rank = 1
			continue
		}
		at.first = int32(len(x.components))
		if x.project(symbol.From, symbol.To, preterminal) {
			at.rank = int32(len(x.components)) - at.first
			x.widen(x.componentsOf(n))
		} else {
			x.components = x.components[:at.first]
		}
	}
}

func (x *Extractor) componentsOf(n tree.NodeID) []span {
	return x.components[x.nodes[n].first:][:x.nodes[n].rank]
}

// project appends the largest stretches of the target that are linked only to
// the source words [from, to). It reports whether they hold all links of those
// words, and are few enough.
func (x *Extractor) project(from, to int32, preterminal bool) bool {
	missing := x.first[to] - x.first[from]
	rank, open := 0, false
	for i := int32(0); i < x.target.size() && missing > 0; {
		r, next := x.reach[i], x.target.end[i]
		switch {
		case r.links == 0:
		case r.from < from || r.to > to:
			open, next = false, i+1
		case open:
			x.components[len(x.components)-1].to = next
			missing -= r.links
		case rank == x.config.Rank:
			return false
		default:
			root := x.tighten(i, preterminal)
			x.components = append(x.components, span{root, x.target.end[root]})
			rank = rank + 1
			open = !x.config.Trees
			missing = missing - r.links
		}
		i = next
	}
	return missing == 0 && rank > 0
}

// tighten descends from target item i to the smallest subtree with the same
// links, which leaves unlinked words to the rule above. Of a unary chain, a
// source preterminal takes the bottom and a phrase the top, so that tags pair
// with tags and phrases with phrases. The target's root is kept for the source's.
func (x *Extractor) tighten(i int32, preterminal bool) int32 {
	t := &x.target
	chainTop := i
	for !t.isWord(i) {
		child := i + 1
		for x.reach[child].links == 0 {
			child = t.end[child]
		}
		if t.isWord(child) || x.reach[child].links < x.reach[i].links {
			break
		}
		if t.items[i].Arity > 1 || i == 0 {
			chainTop = child
		}
		i = child
	}
	if preterminal {
		return i
	}
	return chainTop
}

// widen lets components take the unlinked words that always go with them.
func (x *Extractor) widen(components []span) {
	for i := range components {
		switch c := &components[i]; x.config.Attach {
		case Previous:
			c.to += x.unlinkedAfter(c.to)
		case Next:
			c.from -= x.unlinkedBefore(c.from)
		}
	}
}

// unlinkedAfter returns how many words after a border may cross it.
func (x *Extractor) unlinkedAfter(border int32) (n int32) {
	for int(n) < x.config.AttachWords && border+n < x.target.size() && x.reach[border+n].links == 0 {
		n++
	}
	return n
}

// unlinkedBefore returns how many words before a border may cross it.
func (x *Extractor) unlinkedBefore(border int32) (n int32) {
	for int(n) < x.config.AttachWords && border-n > 0 && x.reach[border-n-1].links == 0 {
		n++
	}
	return n
}
