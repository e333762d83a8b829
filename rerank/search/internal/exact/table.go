package exact

import "math/bits"

// pairs numbers pairs of integers from 0, in the order in which they come. It
// uses open addressing, and is several times as fast as a Go map. The zero value
// is empty.
type pairs struct {
	slots []pairSlot
	count int32
	shift int
}

type pairSlot struct {
	a, b   int32
	number int32 // that of the pair plus one, or 0 in a free slot
}

const fewestSlots = 16

func hashPair(a, b int32) uint64 {
	return (uint64(uint32(a))<<32 | uint64(uint32(b))) * 0x9e3779b97f4a7c15
}

// intern returns the number of a pair, and whether it is new.
func (p *pairs) intern(a, b int32) (id int32, isNew bool) {
	if 2*int(p.count) >= len(p.slots) {
		p.grow()
	}
	slot := p.find(a, b)
	isNew = slot.number == 0
	if isNew {
		p.count++
		*slot = pairSlot{a, b, p.count}
	}
	return slot.number - 1, isNew
}

// get returns the number of a pair, and whether it has one.
func (p *pairs) get(a, b int32) (id int32, known bool) {
	if len(p.slots) == 0 {
		return 0, false
	}
	number := p.find(a, b).number
	return number - 1, number != 0
}

// find returns the slot that holds a pair, or the free one where it belongs.
func (p *pairs) find(a, b int32) *pairSlot {
	for at := int(hashPair(a, b) >> (p.shift & 63)); ; at = (at + 1) & (len(p.slots) - 1) {
		if slot := &p.slots[at]; slot.number == 0 || slot.a == a && slot.b == b {
			return slot
		}
	}
}

func (p *pairs) grow() {
	old := p.slots
	p.slots = make([]pairSlot, max(2*len(old), fewestSlots))
	p.shift = 64 - bits.TrailingZeros(uint(len(p.slots)))
	for _, slot := range old {
		if slot.number != 0 {
			*p.find(slot.a, slot.b) = slot
		}
	}
}

// tuples numbers tuples of one length from 0, in the order in which they come.
type tuples struct {
	prefixes, whole pairs
}

// intern returns the number of a tuple, and whether it is new.
func (t *tuples) intern(tuple []int32) (id int32, isNew bool) {
	switch len(tuple) {
	case 0:
		return t.whole.intern(0, 0)
	case 1:
		return t.whole.intern(tuple[0], 0)
	}
	last := len(tuple) - 1
	prefix := tuple[0]
	for _, element := range tuple[1:last] {
		prefix, _ = t.prefixes.intern(prefix, element)
	}
	return t.whole.intern(prefix, tuple[last])
}
