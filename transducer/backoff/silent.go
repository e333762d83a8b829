package backoff

import (
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

// This file keeps a sentence from vanishing when the lexicon translates each of
// its words by nothing, as it does a word that never had a link.

// silent reports whether no rule of a group has a target word.
func silent(m *transducer.Model, group int32) bool {
	isWord := func(it transducer.Item) bool { return it.Kind == transducer.Word }
	for r, end := m.Group(group); r < end; r++ {
		if slices.ContainsFunc(slices.Concat(m.Target(r)...), isWord) {
			return false
		}
	}
	return true
}

// allSilent reports whether each word of the input has a silent entry in the lexicon.
func allSilent(m *transducer.Model, input *tree.Forest) bool {
	for n := range input.Root() {
		if node := input.Node(n); node.Word {
			if group := lookup(m, tables.Word, tables.WordKey(node.Label)); group == forest.NoGroup || !silent(m, group) {
				return false
			}
		}
	}
	return true
}

// copyIfSilent gives the edge of a lexicon entry a copy of its word, at the price
// of the entry, if the whole input is silent. It reports whether it did.
func copyIfSilent(m *transducer.Maker) bool {
	input, group := m.Forest().Input(), m.Forest().Edge(m.Edge()).Group
	first, end := m.Model().Group(group)
	if end != first+1 || !silent(m.Model(), group) || !allSilent(m.Model(), input) { // a silent entry is learned as one rule
		return false
	}
	for e, last := input.Graph().Edges(m.Node()); e < last; e++ {
		if isPreterminal(input, e) {
			m.Add(first, m.Model().Target(first))
			m.Add(first, copyOf(m, input.Graph().Tails(e)[0]))
			return true
		}
	}
	return false
}
