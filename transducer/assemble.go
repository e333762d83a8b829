package transducer

// assembler fills the arrays of a model from sorted drafts. It only appends to
// them and never looks back, so an overflow may take what they hold at any time.
type assembler struct {
	*Model
	overflow *overflow // or nil

	// These count all that has been appended.
	sizes                     sizes
	groups, patterns, trieEnd int

	last       draft // up to the end of its key; its group is still open
	signatures listSet[int32]
	// open holds the unfinished branches of the trie, along the last pattern.
	open []branch
}

type branch struct{ symbols, cursors []int32 }

func newAssembler() *assembler {
	a := &assembler{Model: new(Model), trieEnd: 1}
	a.source.trie = []int32{0} // noMatch is a branch with no way on
	return a
}

// reserve makes room for a whole model.
func (a *assembler) reserve(n sizes) {
	a.source.leaves = make([]int32, 0, n.patterns/2)
	a.target.yields = lists[Token]{make([]Token, 0, n.yields), make([]uint32, 0, n.rules)}
	a.weight.values = lists[float64]{make([]float64, 0, n.values), make([]uint32, 0, n.rules)}
	a.target.shapeOf, a.weight.layoutOf = make([]int32, 0, n.rules), make([]int32, 0, n.rules)
}

func (a *assembler) add(d draft) {
	if a.last != nil {
		a.close(commonPrefix(a.last.key(), d.key()))
	}
	a.last = append(a.last[:0], d[:d[draftKeyEnd]]...)
	t, w := &a.target, &a.weight
	for _, token := range d.yield() {
		t.yields.items = append(t.yields.items, Token(token))
	}
	for i := range d.numValues() {
		w.values.items = append(w.values.items, d.value(i))
	}
	a.sizes.rules++
	a.sizes.yields += len(d.yield())
	a.sizes.values += d.numValues()
	t.yields.ends, t.shapeOf = append(t.yields.ends, uint32(a.sizes.yields)), append(t.shapeOf, d[draftShape])
	w.values.ends, w.layoutOf = append(w.values.ends, uint32(a.sizes.values)), append(w.layoutOf, d[draftLayout])
}

func (a *assembler) end() {
	if a.last != nil {
		a.close(0)
	}
	a.source.signatures = a.signatures.lists
}

func commonPrefix(a, b []int32) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// close ends the last group, its pattern and its table, as far as the next key
// differs. The two keys share so many numbers.
func (a *assembler) close(shared int) {
	s, pattern := &a.source, a.last.pattern()
	if shared == len(a.last.key()) {
		return
	}
	a.groups++
	s.signatureOf = append(s.signatureOf, a.signatures.intern(a.last.signature()))
	a.target.ruleEnd = append(a.target.ruleEnd, uint32(a.sizes.rules))
	if shared > len(pattern) {
		return
	}
	root := a.index(pattern, shared)
	a.patterns++
	s.groupEnd = append(s.groupEnd, uint32(a.groups))
	if shared == 0 {
		s.roots, s.tableEnd = append(s.roots, root), append(s.tableEnd, uint32(a.patterns))
	}
}

// index enters a pattern into the trie. The next pattern passes through the
// first so many branches on its path; the others are finished, and are written
// after their children. If that is all of them, it returns the table's cursor.
func (a *assembler) index(pattern []int32, passed int) cursor {
	for len(a.open) < passed {
		if len(a.open) == cap(a.open) {
			a.open = append(a.open, branch{})
		} else {
			a.open = a.open[:len(a.open)+1] // an emptied branch lends its room
		}
	}
	at, rest := ^cursor(a.sizes.patterns), pattern[len(a.open):]
	a.source.leaves = append(append(a.source.leaves, rest...), ^int32(a.patterns))
	a.sizes.patterns += len(rest) + 1
	for depth := len(a.open) - 1; depth >= 0; depth-- {
		b := &a.open[depth]
		b.symbols, b.cursors = append(b.symbols, pattern[depth]), append(b.cursors, at)
		if depth < passed {
			break
		}
		at = cursor(a.trieEnd)
		a.source.trie = append(append(append(a.source.trie, int32(len(b.symbols))), b.symbols...), b.cursors...)
		a.trieEnd += 1 + 2*len(b.symbols)
		b.symbols, b.cursors, a.open = b.symbols[:0], b.cursors[:0], a.open[:depth]
	}
	return at
}
