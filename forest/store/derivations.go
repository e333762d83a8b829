package store

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Most edges are ordinary matches with up to two tails, no parse score, and a
// group that follows the one before. One varint then holds both the difference of
// the groups and the count of tails. In place of that count, any other edge has
// unusual, and goes on with a signed difference.
const (
	countBits = 2
	unusual   = 1<<countBits - 1
)

// The flags of an unusual edge. Its count of tails follows in the higher bits.
const (
	hasParse = 1 << iota
	hasStep
	edgeFlags = iota
)

// forest writes each node with its edges. The groups that match at one node
// share a root label, so they are close, and each is written as a difference.
func (p *packer) forest(f *forest.Forest) {
	g := f.Graph()
	p.data = make([]byte, 0, 6*g.NumEdges())
	var input tree.NodeID
	for n := range rtg.NodeID(g.NumNodes()) {
		node := f.Node(n)
		first, end := g.Edges(n)
		p.int(int32(node.Input - input))
		p.uint(int(end-first)<<1 | flag(node.State != 0, 1))
		if node.State != 0 {
			p.uint(int(node.State))
		}
		input = node.Input
		var group int32
		for e := first; e < end; e++ {
			edge := f.Edge(e)
			tails := g.Tails(e)
			if edge.Group >= group && edge.Step == 0 && edge.Parse == 0 && len(tails) < unusual {
				p.uint(int(edge.Group-group)<<countBits | len(tails))
			} else {
				p.uint((len(tails)<<edgeFlags|flag(edge.Parse != 0, hasParse)|flag(edge.Step != 0, hasStep))<<countBits | unusual)
				p.int(edge.Group - group)
				p.score(edge.Parse)
			}
			p.tails(n, tails)
			if edge.Step != 0 {
				p.uint(int(edge.Step))
				p.uint(len(f.Args(e)))
				for _, arg := range f.Args(e) {
					p.int(arg)
				}
			}
			group = edge.Group
		}
	}
}

func (u *unpacker) forest(input *tree.Forest) (*forest.Forest, error) {
	b := forest.NewBuilder(input, len(u.data)/3)
	var node forest.Node
	var tails []rtg.NodeID
	var args []int32
	n := rtg.NodeID(0)
	for ; u.data != ""; n++ {
		node = forest.Node{Input: node.Input + tree.NodeID(u.int())}
		count := u.uint()
		if count&1 != 0 {
			node.State = int32(u.uint())
		}
		var edge forest.Edge
		for range u.bounded(count >> 1) {
			first := u.uint()
			flags := first & unusual << edgeFlags
			difference := int32(first >> countBits)
			if first&unusual == unusual {
				flags, difference = first>>countBits, u.int()
			}
			edge = forest.Edge{Group: edge.Group + difference, Parse: u.score(flags&hasParse != 0)}
			tails = u.tails(tails, n, flags>>edgeFlags)
			args = args[:0]
			if flags&hasStep != 0 {
				edge.Step = int32(u.uint())
				for range u.bounded(u.uint()) {
					args = append(args, u.int())
				}
			}
			b.AddEdge(edge, tails, args)
		}
		b.AddNode(node)
	}
	if u.bad {
		return nil, errMalformed
	}
	return b.Forest(n - 1)
}
