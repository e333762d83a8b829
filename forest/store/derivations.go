package store

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// The flags of an edge. Its count of tails follows in the higher bits.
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
			p.int(edge.Group - group)
			p.uint(len(g.Tails(e))<<edgeFlags | flag(edge.Parse != 0, hasParse) | flag(edge.Step != 0, hasStep))
			p.score(edge.Parse)
			p.tails(n, g.Tails(e))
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
	b := forest.NewBuilder(input, len(u.data)/4)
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
			edge = forest.Edge{Group: edge.Group + u.int()}
			flags := u.uint()
			edge.Parse = u.score(flags&hasParse != 0)
			tails, args = u.tails(tails, n, flags>>edgeFlags), args[:0]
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
