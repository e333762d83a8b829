package contextual

import (
	"encoding/binary"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
)

// division is the way in which an edge divides the source words under it into
// units: first its tails, and then each word that its own rules translate.
type division struct {
	tails int
	// own holds the positions of its own words.
	own []int32
	// unitOf holds the unit of each position from first on, or outside.
	first  int32
	unitOf []int32
	// orders holds the relatives in different units, whose order the edge's rules
	// decide. Their left and right are units here.
	orders []order
}

const outside = -1

func (d *division) unitAt(position int32) int32 {
	if i := position - d.first; uint32(i) < uint32(len(d.unitOf)) {
		return d.unitOf[i]
	}
	return outside
}

// divider finds the divisions of a forest's edges. Many edges differ only in their
// states or their rules, so it keeps the divisions that it has made.
type divider struct {
	forest *forest.Forest
	orders []order
	// covers holds the source positions that each forest node translates. Nodes
	// with the same number in coverIDs have the same cover.
	covers   [][]int32
	coverIDs []uint32

	known map[string]*division // by the cover numbers of an edge's head and tails
	// inside holds, by input node, the orders whose positions both lie in its span.
	inside map[uint32][]order
	key    []byte
}

func newDivider(f *forest.Forest, words int, orders []order) *divider {
	g, all := f.Graph(), make([]int32, words)
	for i := range all {
		all[i] = int32(i)
	}
	d := &divider{
		forest: f, orders: orders, covers: make([][]int32, g.NumNodes()), coverIDs: make([]uint32, g.NumNodes()),
		known: map[string]*division{}, inside: map[uint32][]order{},
	}
	for n := range rtg.NodeID(g.NumNodes()) {
		node := f.Input().Node(f.Node(n).Input)
		d.covers[n] = all[min(int(node.From), words):min(int(node.To), words)]
		d.coverIDs[n] = uint32(f.Node(n).Input)
	}
	d.narrowCovers()
	return d
}

// narrowCovers corrects the cover of a node that is on the way to another of the
// same input node, as when dependents are inserted one by one. It lacks the words
// that its parent takes from elsewhere.
func (d *divider) narrowCovers() {
	f, g := d.forest, d.forest.Graph()
	const narrowed = 1 << 31
	for n := f.Root(); n >= 0; n-- {
		for e, end := g.Edges(n); e < end; e++ {
			tails := g.Tails(e)
			elsewhere := func(i int32) bool {
				return slices.ContainsFunc(tails, func(other rtg.NodeID) bool {
					node := f.Input().Node(f.Node(other).Input)
					return f.Node(other).Input != f.Node(n).Input && node.From <= i && i < node.To
				})
			}
			for _, part := range tails {
				if f.Node(part).Input == f.Node(n).Input && d.coverIDs[part]&narrowed == 0 {
					d.coverIDs[part] = narrowed | uint32(part)
					d.covers[part] = slices.DeleteFunc(slices.Clone(d.covers[n]), elsewhere)
				}
			}
		}
	}
}

func (d *divider) divisionOf(e rtg.EdgeID) *division {
	g := d.forest.Graph()
	head, tails := g.Head(e), g.Tails(e)
	d.key = binary.LittleEndian.AppendUint32(d.key[:0], d.coverIDs[head])
	for _, tail := range tails {
		d.key = binary.LittleEndian.AppendUint32(d.key, d.coverIDs[tail])
	}
	found := d.known[string(d.key)]
	if found == nil {
		found = d.divide(head, tails)
		d.known[string(d.key)] = found
	}
	return found
}

func (d *divider) divide(head rtg.NodeID, tails []rtg.NodeID) *division {
	node := d.forest.Input().Node(d.forest.Node(head).Input)
	made := &division{tails: len(tails), first: node.From, unitOf: slices.Repeat([]int32{outside}, int(max(node.To-node.From, 0)))}
	for unit, tail := range tails {
		for _, i := range d.covers[tail] {
			if node.From <= i && i < node.To {
				made.unitOf[i-made.first] = int32(unit)
			}
		}
	}
	for _, i := range d.covers[head] {
		if made.unitOf[i-made.first] == outside {
			made.unitOf[i-made.first] = int32(len(tails) + len(made.own))
			made.own = append(made.own, i)
		}
	}
	id := uint32(d.forest.Node(head).Input)
	inside, found := d.inside[id]
	if !found {
		for _, o := range d.orders {
			if node.From <= o.left && o.right < node.To {
				inside = append(inside, o)
			}
		}
		d.inside[id] = inside
	}
	for i := range inside {
		if left, right := made.unitAt(inside[i].left), made.unitAt(inside[i].right); left != right && left != outside && right != outside {
			o := inside[i]
			o.left, o.right = left, right
			made.orders = append(made.orders, o)
		}
	}
	return made
}
