package exact

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// bitsets is a row of sets over the same numbers.
type bitsets struct {
	bits  []uint64
	width int
}

func (b *bitsets) reset(sets, numbers int) {
	b.width = (numbers + 63) / 64
	b.bits = slices.Grow(b.bits[:0], sets*b.width)[:sets*b.width]
	clear(b.bits)
}

func (b *bitsets) at(i int32) bitset { return b.bits[int(i)*b.width:][:b.width] }

type bitset []uint64

func (s bitset) has(n int32) bool { return s[uint32(n)/64]&(1<<(uint32(n)%64)) != 0 }
func (s bitset) add(n int32)      { s[uint32(n)/64] |= 1 << (uint32(n) % 64) }

func (s bitset) addAll(other bitset) {
	for i, bits := range other {
		s[i] |= bits
	}
}

// neighbours finds which words can directly follow which in some derivation,
// with the FIRST and FOLLOW sets of a predictive parser.
type neighbours struct {
	base     []int32 // per node, the number of its first component
	nullable []bool  // per component
	first    bitsets // per component
	after    bitsets // per component
	follow   bitsets // per word
	next     bitsets // one set
}

// find sets follow, for words renamed by the given table to numbers below size.
func (f *neighbours) find(g *grammar, renamed []int32, size int) {
	f.base = f.base[:0]
	components := 0
	for n := range g.goal() + 1 {
		f.base = append(f.base, int32(components))
		components += int(g.rank(n))
	}
	f.nullable = append(f.nullable[:0], make([]bool, components)...)
	f.first.reset(components, size)
	f.after.reset(components, size)
	f.follow.reset(size, size)
	f.next.reset(1, size)
	for n := range g.goal() + 1 {
		f.eachComponent(g, n, renamed, (*neighbours).findFirst)
	}
	for n := g.goal(); n >= 0; n-- {
		f.eachComponent(g, n, renamed, (*neighbours).findFollow)
	}
}

func (f *neighbours) eachComponent(g *grammar, n rtg.NodeID, renamed []int32, visit func(*neighbours, int32, *rule, []token, []int32)) {
	for i, end := g.rulesOf(n); i < end; i++ {
		r := &g.rules[i]
		for part := range r.rank {
			visit(f, f.base[n]+part, r, g.component(r, part), renamed)
		}
	}
}

func (f *neighbours) findFirst(head int32, r *rule, tokens []token, renamed []int32) {
	for _, t := range tokens {
		if t.tail == isWord {
			f.first.at(head).add(renamed[t.item])
			return
		}
		tail := f.base[r.tails[t.tail]] + t.item
		if f.first.at(head).addAll(f.first.at(tail)); !f.nullable[tail] {
			return
		}
	}
	f.nullable[head] = true
}

func (f *neighbours) findFollow(head int32, r *rule, tokens []token, renamed []int32) {
	next := f.next.at(0)
	copy(next, f.after.at(head))
	for _, t := range slices.Backward(tokens) {
		if t.tail == isWord {
			f.follow.at(renamed[t.item]).addAll(next)
			clear(next)
			next.add(renamed[t.item])
			continue
		}
		tail := f.base[r.tails[t.tail]] + t.item
		if f.after.at(tail).addAll(next); !f.nullable[tail] {
			clear(next)
		}
		next.addAll(f.first.at(tail))
	}
}
