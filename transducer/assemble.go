package transducer

import (
	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// assembler collects the large arrays of a model from sorted drafts. It only appends
// to them and never looks back, so what they hold may go to disk at any time.
type assembler struct {
	leaves, trie, roots, tableEnd, groupEnd, signatureOf packed.Builder
	ruleEnd, tokens, yieldEnd, shapeOf                   packed.Builder
	layoutOf, valueEnd                                   packed.Builder
	exact                                                blob.Spool[float64]
	codes                                                blob.Spool[uint8]

	// quantiser, if not nil, gives the codes of the features that layouts lists.
	quantiser *quantiser
	layouts   *lists[int32]

	last       draft // up to the end of its key; its group is still open
	signatures listSet[int32]
	// open holds the unfinished branches of the trie, along the last pattern.
	open []branch
}

type branch struct {
	symbols []symbol
	cursors []cursor
}

func newAssembler() *assembler {
	a := new(assembler)
	for _, ends := range []*packed.Builder{&a.groupEnd, &a.ruleEnd, &a.yieldEnd, &a.valueEnd} {
		ends.Rising = true
	}
	a.trie.Add(0) // noMatch is a branch with no way on
	return a
}

// builders returns the builder of each array of numbers in a model.
func (a *assembler) builders(m *Model) map[*packed.Array]*packed.Builder {
	s, t, w := &m.source, &m.target, &m.weight
	return map[*packed.Array]*packed.Builder{
		&s.leaves: &a.leaves, &s.trie: &a.trie, &s.roots: &a.roots,
		&s.tableEnd: &a.tableEnd, &s.groupEnd: &a.groupEnd, &s.signatureOf: &a.signatureOf,
		&t.ruleEnd: &a.ruleEnd, &t.yields.tokens: &a.tokens, &t.yields.ends: &a.yieldEnd, &t.shapeOf: &a.shapeOf,
		&w.layoutOf: &a.layoutOf, &w.valueEnd: &a.valueEnd,
	}
}

func (a *assembler) numRules() int    { return a.shapeOf.Len() }
func (a *assembler) numGroups() int   { return a.ruleEnd.Len() }
func (a *assembler) numPatterns() int { return a.groupEnd.Len() }

func (a *assembler) add(d draft) {
	if a.last != nil {
		a.close(commonPrefix(a.last.key(), d.key()))
	}
	a.last = append(a.last[:0], d[:d[draftKeyEnd]]...)
	a.tokens.AddAll(d.yield())
	a.yieldEnd.Add(a.tokens.Len())
	a.shapeOf.Add(int(d[draftShape]))
	for i, feature := range a.layouts.at(d[draftLayout]) {
		if a.quantiser == nil {
			a.exact.Add(d.value(i))
		} else {
			a.codes.Add(a.quantiser.code(feature, d.value(i)))
		}
	}
	a.valueEnd.Add(a.exact.Len() + a.codes.Len())
	a.layoutOf.Add(int(d[draftLayout]))
}

func (a *assembler) end() {
	if a.last != nil {
		a.close(0)
	}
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
	pattern := a.last.pattern()
	if shared == len(a.last.key()) {
		return
	}
	a.signatureOf.Add(int(a.signatures.intern(a.last.signature())))
	a.ruleEnd.Add(a.numRules())
	if shared > len(pattern) {
		return
	}
	root := a.index(pattern, shared)
	a.groupEnd.Add(a.numGroups())
	if shared == 0 {
		a.roots.Add(root)
		a.tableEnd.Add(a.numPatterns())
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
	at := ^a.leaves.Len()
	a.leaves.AddAll(pattern[len(a.open):])
	a.leaves.Add(^a.numPatterns())
	for depth := len(a.open) - 1; depth >= 0; depth-- {
		b := &a.open[depth]
		b.symbols, b.cursors = append(b.symbols, pattern[depth]), append(b.cursors, at)
		if depth < passed {
			break
		}
		at = a.trie.Len()
		a.trie.Add(len(b.symbols))
		a.trie.AddAll(b.symbols)
		for _, below := range b.cursors {
			a.trie.Add(below)
		}
		b.symbols, b.cursors, a.open = b.symbols[:0], b.cursors[:0], a.open[:depth]
	}
	return at
}
