package metric

import (
	"math/bits"
	"sync"
)

// ngrams holds the n-grams of some strings, each with its highest count in any
// one of them. It is a trie whose arcs lie in one open-addressed table: node 0
// is the empty n-gram, and the node of "a b c" is the child of "a b" by c.
type ngrams struct {
	arcs   []arc
	shift  uint8   // turns a 64-bit hash into an index of arcs
	counts []int32 // per node
}

type arc struct{ from, symbol, to int32 } // to is 0 in a free slot

func newNgrams(order int, texts ...[]int32) ngrams {
	most := 1
	for _, text := range texts {
		most += order * len(text)
	}
	size := bits.Len(uint(most + most/2))
	g := ngrams{arcs: make([]arc, 1<<size), shift: uint8(64 - size), counts: make([]int32, 1, most)}
	seen := make([]int32, most)
	for _, text := range texts {
		clear(seen)
		for start := range text {
			node := int32(0)
			for _, symbol := range text[start:min(start+order, len(text))] {
				a := g.find(node, symbol)
				if a.to == 0 {
					*a = arc{node, symbol, int32(len(g.counts))}
					g.counts = append(g.counts, 0)
				}
				node = a.to
				seen[node]++
				g.counts[node] = max(g.counts[node], seen[node])
			}
		}
	}
	return g
}

// find returns the arc from a node by a symbol, or the free slot where it belongs.
func (g *ngrams) find(from, symbol int32) *arc {
	key := uint64(from)<<32 | uint64(uint32(symbol))
	for i := key * 0x9e3779b97f4a7c15 >> g.shift; ; i = (i + 1) & uint64(len(g.arcs)-1) {
		if a := &g.arcs[i]; a.to == 0 || a.from == from && a.symbol == symbol {
			return a
		}
	}
}

// tallies lends counters for tries too large to count on the stack.
var tallies = sync.Pool{New: func() any { return new([]int32) }}

// match sets matches[n-1] to the number of n-grams of text that are in the
// trie, each counted no more often than the trie has it.
func (g *ngrams) match(text, matches []int32) {
	const small = 192
	if len(g.counts) <= small {
		var left [small]int32
		copy(left[:], g.counts)
		g.spend(text, left[:], matches)
		return
	}
	left := tallies.Get().(*[]int32)
	*left = append((*left)[:0], g.counts...)
	g.spend(text, *left, matches)
	tallies.Put(left)
}

func (g *ngrams) spend(text, left, matches []int32) {
	for start := range text {
		node := int32(0)
		for n, symbol := range text[start:min(start+len(matches), len(text))] {
			node = g.find(node, symbol).to
			if node == 0 {
				break
			}
			if left[node] > 0 {
				left[node]--
				matches[n]++
			}
		}
	}
}
