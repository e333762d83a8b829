package store

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// The flags that start an input node. An inner node's count of edges follows
// in the higher bits, or a word's count of factors.
const (
	isWord = 1 << iota
	isAdded
	hasRole
	outOfTurn // a word that does not directly follow the word before it
	nodeFlags = iota
)

// The flags of an input edge. Its count of children follows in the higher bits.
const (
	hasScore = 1 << iota
	// isListed marks an edge whose children are written out. In a tree they need
	// not be: they are the latest nodes that have no parent yet.
	isListed
	inputEdgeFlags = iota
)

func (p *packer) input(f *tree.Forest) {
	g := f.Graph()
	p.data = make([]byte, 0, 12*g.NumNodes())
	position := int32(0)
	var orphans []rtg.NodeID
	for n := range rtg.NodeID(g.NumNodes()) {
		node := f.Node(n)
		first, end := g.Edges(n)
		count := int(end - first)
		if node.Word {
			count = len(node.Factors)
		}
		p.uint(count<<nodeFlags | flag(node.Word, isWord) | flag(node.Added, isAdded) |
			flag(node.Role != "", hasRole) | flag(node.Word && node.From != position, outOfTurn))
		p.string(node.Label)
		if node.Role != "" {
			p.string(node.Role)
		}
		if node.Word {
			if node.From != position {
				p.int(node.From - position)
			}
			position = node.To
			for _, factor := range node.Factors {
				p.string(factor)
			}
		}
		for e := first; e < end; e++ {
			children := g.Tails(e)
			rest := max(len(orphans)-len(children), 0)
			listed := !slices.Equal(children, orphans[rest:])
			p.uint(len(children)<<inputEdgeFlags | flag(f.Score(e) != 0, hasScore) | flag(listed, isListed))
			p.score(f.Score(e))
			if listed {
				p.tails(n, children)
			} else {
				orphans = orphans[:rest]
			}
		}
		orphans = append(orphans, n)
	}
}

func (p *packer) tails(head rtg.NodeID, tails []rtg.NodeID) {
	for _, t := range tails {
		p.uint(int(head - t))
	}
}

func (u *unpacker) input() (*tree.Forest, error) {
	var b tree.Builder
	room := min(len(u.data)/5, 1<<12)
	b.Grow(room, room, room)
	var tails, orphans []rtg.NodeID
	position := 0
	for n := rtg.NodeID(0); u.data != ""; n++ {
		flags := u.uint()
		count := u.bounded(flags >> nodeFlags)
		symbol := tree.Symbol{Label: u.string(), Added: flags&isAdded != 0}
		if flags&hasRole != 0 {
			symbol.Role = u.string()
		}
		if flags&isWord != 0 {
			if flags&outOfTurn != 0 {
				position += int(u.int())
			}
			if count > 0 {
				symbol.Factors = make(tree.Factors, min(count, int(tree.NumFactors)))
			}
			for i := range symbol.Factors {
				symbol.Factors[i] = u.string()
			}
			orphans = append(orphans, b.AddWord(symbol, position))
			position++
			continue
		}
		for range count {
			flags := u.uint()
			if arity := flags >> inputEdgeFlags; flags&isListed != 0 {
				tails = u.tails(tails, n, arity)
			} else if rest := len(orphans) - arity; rest >= 0 && arity >= 0 {
				tails = append(tails[:0], orphans[rest:]...)
				orphans = orphans[:rest]
			} else {
				return nil, errMalformed
			}
			b.AddEdge(u.score(flags&hasScore != 0), tails...)
		}
		orphans = append(orphans, b.AddNode(symbol))
	}
	if u.bad {
		return nil, errMalformed
	}
	return b.Forest()
}

func (u *unpacker) tails(tails []rtg.NodeID, head rtg.NodeID, count int) []rtg.NodeID {
	tails = tails[:0]
	for range u.bounded(count) {
		tails = append(tails, head-rtg.NodeID(u.uint()))
	}
	return tails
}
