package transducer

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// match is one way in which a pattern fits the input below a node.
type match struct {
	parse                float64
	firstGroup, endGroup int32
	first, end           int32 // its frontiers, in matcher.frontiers
}

// matcher finds the patterns of one table that fit an input. It walks the trie
// and the input together, so it never looks at a pattern beyond the first symbol
// that does not fit.
type matcher struct {
	source *sourceModel
	table  string
	view   tree.View // what a pattern's words are compared with
	root   cursor
	// anyLabel is the category of frontiers that match every node, or -1.
	anyLabel int32
	// wordRules says that some rules are for a lone word. Only then is it worth
	// trying a frontier on a word.
	wordRules bool

	input  *tree.Forest
	labels []int32    // per input node, its word or category, or -1
	found  [][2]int32 // per input node, its range of matches; -1 until asked for

	matches   []match
	frontiers []tree.NodeID

	open   []tree.NodeID // the input nodes still to be matched, the next one last
	chosen []tree.NodeID // the frontiers so far
}

func newMatcher(source *sourceModel, table string, view tree.View) *matcher {
	m := &matcher{source: source, table: table, view: view, root: source.root(table), anyLabel: -1}
	if table == "" {
		m.anyLabel = source.categories.Find(AnyLabel)
		m.wordRules = source.continuesWith(m.root, isWordSymbol)
	}
	return m
}

func isWordSymbol(s symbol) bool {
	kind, _, _ := splitSymbol(s)
	return kind == Word
}

func (m *matcher) reset(input *tree.Forest) {
	m.input = input
	m.matches, m.frontiers, m.labels, m.found = m.matches[:0], m.frontiers[:0], m.labels[:0], m.found[:0]
	for n := range tree.NodeID(input.Graph().NumNodes()) {
		if node := input.Node(n); node.Word {
			m.labels = append(m.labels, m.source.words.Find(m.view.Of(&node.Symbol)))
		} else {
			m.labels = append(m.labels, m.source.categories.Find(node.Label))
		}
		m.found = append(m.found, [2]int32{-1, -1})
	}
}

// at returns the matches rooted at n, in the order of their groups, which a store
// packs best.
func (m *matcher) at(n tree.NodeID) []match {
	if m.found[n][0] < 0 {
		first := int32(len(m.matches))
		m.open = append(m.open[:0], n)
		m.extend(m.root, 0)
		slices.SortStableFunc(m.matches[first:], func(a, b match) int { return int(a.firstGroup - b.firstGroup) })
		m.found[n] = [2]int32{first, int32(len(m.matches))}
	}
	return m.matches[m.found[n][0]:m.found[n][1]]
}

func (m *matcher) frontiersOf(found *match) []tree.NodeID { return m.frontiers[found.first:found.end] }

// extend records every way to finish a partial match. The next open node is
// either a word, or a frontier, or is entered through one of its edges.
func (m *matcher) extend(at cursor, parse float64) {
	if at == noMatch || m.overflowed() {
		return
	}
	top := len(m.open) - 1
	if top < 0 {
		found := match{parse: parse, first: int32(len(m.frontiers))}
		found.firstGroup, found.endGroup = m.source.groupsAt(at)
		m.frontiers = append(m.frontiers, m.chosen...)
		found.end = int32(len(m.frontiers))
		m.matches = append(m.matches, found)
		return
	}
	n := m.open[top]
	label := m.labels[n]
	if label < 0 && m.anyLabel < 0 {
		return
	}
	m.open = m.open[:top]
	switch node := m.input.Node(n); {
	case !node.Word:
		if label >= 0 {
			m.enter(n, at, parse)
		}
		m.stopAt(n, label, at, parse)
	case label >= 0:
		m.extend(m.source.advance(at, wordSymbol(label)), parse)
		if m.wordRules {
			m.stopAt(n, m.source.categories.Find(node.Label), at, parse)
		}
	}
	m.open = append(m.open, n)
}

// stopAt goes on with n as a frontier, under its own category if the model has
// that, and as one of any label.
func (m *matcher) stopAt(n tree.NodeID, category int32, at cursor, parse float64) {
	m.chosen = append(m.chosen, n)
	if category >= 0 {
		m.extend(m.source.advance(at, frontierSymbol(category)), parse)
	}
	if m.anyLabel >= 0 && m.anyLabel != category {
		m.extend(m.source.advance(at, frontierSymbol(m.anyLabel)), parse)
	}
	m.chosen = m.chosen[:len(m.chosen)-1]
}

func (m *matcher) enter(n tree.NodeID, at cursor, parse float64) {
	g, base := m.input.Graph(), len(m.open)
	for e, end := g.Edges(n); e < end; e++ {
		children := g.Tails(e)
		if len(children) > maxArity {
			continue
		}
		if next := m.source.advance(at, nodeSymbol(m.labels[n], len(children))); next != noMatch {
			for _, c := range slices.Backward(children) {
				m.open = append(m.open, c)
			}
			m.extend(next, parse+m.input.Score(e))
			m.open = m.open[:base]
		}
	}
}

func (m *matcher) overflowed() bool { return len(m.matches) > maxEdges }
