package extract

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

// dependencies sees a flat tree as the dependency tree that it encodes. A
// vertex is a head word with its preterminal and its phrase, and is known by
// the highest of those items. Vertex 0, the root, has no word.
type dependencies struct {
	flat
	vertex   []int32   // per item, the vertex that it is part of
	children [][]int32 // per vertex
	linked   [][]int32 // per vertex, those of the other tree that it is linked to
	internal []bool    // per vertex, whether it is inside the current treelet
	open     []int32   // the frontiers of the current treelet
}

// set reads t, and reports whether it is a dependency tree.
func (d *dependencies) set(t *tree.Tree) bool {
	d.setTree(t)
	n := len(d.items)
	d.vertex, d.internal = zeroed(d.vertex, n), zeroed(d.internal, n)
	d.children, d.linked = zeroed(d.children, n), zeroed(d.linked, n)
	words := make([]int, n)
	for i := range d.size() {
		head := d.vertex[i]
		for c := i + 1; c < d.end[i]; c = d.end[c] {
			d.vertex[c] = head
			switch role := d.items[c].Role; {
			case d.isWord(c):
				words[head]++
			case d.added[c], role == tree.HeadRole:
			case role == "":
				return false
			default:
				d.vertex[c], d.children[head] = c, append(d.children[head], c)
			}
		}
	}
	for i := int32(1); i < d.size(); i++ {
		if d.vertex[i] == i && words[i] != 1 {
			return false
		}
	}
	return words[0] == 0
}

// link records a word alignment on the vertices, and links the two roots.
func link(source, target *dependencies, links []align.Link) {
	clear(source.linked)
	clear(target.linked)
	source.linked[0], target.linked[0] = []int32{0}, []int32{0}
	for _, l := range links {
		s, t := source.vertex[source.words[l.Source]], target.vertex[target.words[l.Target]]
		source.linked[s], target.linked[t] = append(source.linked[s], t), append(target.linked[t], s)
	}
}

// treelet appends the items of the current treelet, rooted at vertex root. It
// asks frontier for the item that stands for each vertex left out, and appends
// the internal vertices to heads in the order of their words.
func (d *dependencies) treelet(items []transducer.Item, heads []int32, root int32, frontier func(int32) transducer.Item) ([]transducer.Item, []int32) {
	for i := root; i < d.end[root]; i++ {
		if !d.internal[d.vertex[i]] {
			items = append(items, frontier(i))
			i = d.end[i] - 1
			continue
		}
		items = append(items, d.items[i])
		if d.isWord(i) {
			heads = append(heads, d.vertex[i])
		}
	}
	return items, heads
}

// matching pairs the frontiers of two treelets along links, by augmenting paths.
type matching struct {
	partner []int // per target frontier, its source frontier or -1
	seen    []bool
}

// find reports whether all frontiers can be paired.
func (m *matching) find(source, target *dependencies) bool {
	if len(source.open) != len(target.open) {
		return false
	}
	m.partner = zeroed(m.partner, len(target.open))
	for j := range m.partner {
		m.partner[j] = -1
	}
	for i := range source.open {
		m.seen = zeroed(m.seen, len(target.open))
		if !m.augment(source, target, i) {
			return false
		}
	}
	return true
}

func (m *matching) augment(source, target *dependencies, i int) bool {
	for _, t := range source.linked[source.open[i]] {
		j := slices.Index(target.open, t)
		if j < 0 || m.seen[j] {
			continue
		}
		m.seen[j] = true
		if m.partner[j] < 0 || m.augment(source, target, m.partner[j]) {
			m.partner[j] = i
			return true
		}
	}
	return false
}
