package exact

// table maps pairs of int32s to int32s by open addressing. It is several times
// faster than a Go map, and is emptied in constant time.
type table struct {
	slots  []slot
	moving []slot // for grow
	used   int32
	shift  uint
	era    int32 // slots of other eras are free
}

type slot struct{ a, b, value, era int32 }

const firstTableBits = 8

// reset also makes the table small again, so that few entries lie close together.
func (t *table) reset() {
	if t.slots == nil || t.era > 1<<30 {
		*t = table{slots: make([]slot, 1<<firstTableBits)}
	}
	t.slots, t.shift, t.used = t.slots[:1<<firstTableBits], 64-firstTableBits, 0
	t.era++
}

// grow makes the table four times as large, in the memory that it has if it can.
func (t *table) grow() {
	t.moving = t.moving[:0]
	for _, s := range t.slots {
		if s.era == t.era {
			t.moving = append(t.moving, s)
		}
	}
	if size := 4 * len(t.slots); size <= cap(t.slots) {
		t.slots = t.slots[:size]
	} else {
		t.slots = make([]slot, size)
	}
	t.shift, t.era = t.shift-2, t.era+1
	for _, s := range t.moving {
		s.era = t.era
		*t.find(s.a, s.b) = s
	}
}

func (t *table) find(a, b int32) *slot {
	at := (uint64(uint32(a))<<32 | uint64(uint32(b))) * 0x9e3779b97f4a7c15 >> (t.shift & 63)
	for {
		if s := &t.slots[at]; s.era != t.era || s.a == a && s.b == b {
			return s
		}
		at = (at + 1) & uint64(len(t.slots)-1)
	}
}

// get returns the value of a pair, or none.
func (t *table) get(a, b int32) int32 {
	if s := t.find(a, b); s.era == t.era {
		return s.value
	}
	return none
}

// put gives a value to a pair that has none.
func (t *table) put(a, b, value int32) {
	if t.used++; 2*int(t.used) > len(t.slots) {
		t.grow()
	}
	*t.find(a, b) = slot{a, b, value, t.era}
}

// intern numbers pairs from 0 in the order in which they come.
func (t *table) intern(a, b int32) (id int32, isNew bool) {
	if id = t.get(a, b); id != none {
		return id, false
	}
	id = t.used
	t.put(a, b, id)
	return id, true
}

// pairs numbers pairs from 1, and gives them back. With 0 as the empty list,
// it also numbers lists.
type pairs struct {
	ids table
	all [][2]int32
}

func (p *pairs) reset() {
	p.ids.reset()
	p.all = append(p.all[:0], [2]int32{})
}

func (p *pairs) intern(a, b int32) int32 {
	id, isNew := p.ids.intern(a, b)
	if isNew {
		p.all = append(p.all, [2]int32{a, b})
	}
	return id + 1
}
