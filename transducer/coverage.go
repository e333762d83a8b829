package transducer

import (
	"math/big"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// coverage says which input words each node of a forest translates. They are sets of
// positions, and not ranges, since the words under a dependency need not be adjacent.
type coverage struct {
	words []*big.Int
	// isPart marks the nodes of [Site.Part], which translate only some of the words of
	// their input node. A forest does not say which. So a part counts as covering those
	// of its tails, and any others count as read by the edge above it.
	isPart []bool
}

func holds(set, subset *big.Int) bool { return new(big.Int).AndNot(subset, set).Sign() == 0 }

func meets(a, b *big.Int) bool { return new(big.Int).And(a, b).Sign() != 0 }

func coverageOf(f *forest.Forest) coverage {
	g := f.Graph()
	under := wordsUnder(f.Input())
	c := coverage{words: make([]*big.Int, g.NumNodes()), isPart: partsOf(f)}
	for n := range rtg.NodeID(g.NumNodes()) {
		if !c.isPart[n] {
			c.words[n] = under[f.Node(n).Input]
			continue
		}
		c.words[n] = new(big.Int)
		for e, end := g.Edges(n); e < end; e++ {
			for _, tail := range g.Tails(e) {
				c.words[n].Or(c.words[n], c.words[tail])
			}
		}
	}
	return c
}

// partsOf finds the parts. Any other node is the root, a tail at another input node
// than its head's, or all that an edge passes on from another state.
func partsOf(f *forest.Forest) []bool {
	g := f.Graph()
	isPart := make([]bool, g.NumNodes())
	for n := range f.Root() {
		isPart[n] = true
	}
	for n := f.Root(); n >= 0; n-- {
		for e, end := g.Edges(n); e < end; e++ {
			for _, tail := range g.Tails(e) {
				passesOn := !isPart[n] && len(g.Tails(e)) == 1 && f.Edge(e).Group == forest.NoGroup && len(f.Args(e)) == 0 && f.Node(tail) != f.Node(n)
				if f.Node(tail).Input != f.Node(n).Input || passesOn {
					isPart[tail] = false
				}
			}
		}
	}
	return isPart
}

// wordsUnder returns the positions of the words under each input node.
func wordsUnder(input *tree.Forest) []*big.Int {
	g := input.Graph()
	under := make([]*big.Int, g.NumNodes())
	for n := range rtg.NodeID(len(under)) {
		under[n] = new(big.Int)
		if node := input.Node(n); node.Word {
			under[n].SetBit(under[n], int(max(node.From, 0)), 1)
		} else if first, end := g.Edges(n); first < end {
			for _, child := range g.Tails(first) {
				under[n].Or(under[n], under[child])
			}
		}
	}
	return under
}

// wordHeights returns, for each position, how much its word governs: the width of the
// highest node that it heads. In a tree without roles all words are alike.
func wordHeights(input *tree.Forest) (heights []int) {
	g := input.Graph()
	heads, widths := make([]int, g.NumNodes()), make([]int, g.NumNodes()) // The head is -1 where there is none.
	for n := range rtg.NodeID(len(heads)) {
		heads[n] = -1
		if node := input.Node(n); node.Word {
			heads[n], widths[n] = int(max(node.From, 0)), 1
			heights = append(heights, make([]int, max(0, heads[n]+1-len(heights)))...)
		} else if first, end := g.Edges(n); first < end {
			children := g.Tails(first)
			for _, child := range children {
				widths[n] += widths[child]
				if len(children) == 1 || input.Node(child).Role == tree.HeadRole {
					heads[n] = heads[child]
				}
			}
		}
		if heads[n] >= 0 {
			heights[heads[n]] = max(heights[heads[n]], widths[n])
		}
	}
	return heights
}
