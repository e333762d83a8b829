package parser

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// Forest packs the k best parses into one forest (Mi, Huang and Liu 2008). It takes
// words as [Parser.Parse] does.
//
// Phrases with the same head, span and relation are one node, so the forest also
// holds trees that combine the choices of different parses. The score of a tree is
// that of its parse less that of the best, so the best tree scores 0. The factors
// of the words are those of the best parse.
func (p *Parser) Forest(k int, sentences ...[]string) (*tree.Forest, error) {
	parses, err := p.KBest(k, sentences...)
	if err != nil {
		return nil, err
	}
	if len(parses) == 1 {
		return parses[0].Words.Forest()
	}
	packer := packer{best: parses[0], phrases: map[phraseKey]*phrase{}}
	for _, parse := range parses {
		t, err := parse.Words.Tree()
		if err != nil {
			return nil, err
		}
		packer.add(t, 0, parse)
	}
	return packer.forest()
}

// phraseKey says when two nodes of different trees are the same.
type phraseKey struct {
	label, role    string
	head, from, to int
	level          level
}

// level orders the nodes that have the same span, from the bottom up.
type level int

const (
	wordLevel level = iota
	tagLevel
	phraseLevel
	rootLevel
)

// phrase is a node of the forest to be.
type phrase struct {
	phraseKey
	edges []edge
	node  tree.NodeID
}

type edge struct {
	children []*phrase
	score    float64
}

type packer struct {
	best    Parse
	phrases map[phraseKey]*phrase
	order   []*phrase
}

// add merges a subtree of a parse, whose first word has the given position.
func (p *packer) add(t *tree.Tree, from int, parse Parse) *phrase {
	if t.Word {
		return p.find(phraseKey{head: from, from: from, to: from + 1})
	}
	key := phraseKey{label: t.Label, role: t.Role, from: from, to: from, level: phraseLevel}
	var e edge
	for _, child := range t.Children {
		c := p.add(child, key.to, parse)
		e.children = append(e.children, c)
		key.to = c.to
		switch {
		case c.level == wordLevel:
			key.head, key.level = c.head, tagLevel
		case c.role == tree.HeadRole:
			key.head = c.head
		default: // an edge pays for the arcs that attach its dependents
			e.score += parse.arcs[c.head] - p.best.arcs[c.head]
		}
	}
	if t.Role == "" {
		key.level = rootLevel
	}
	merged := p.find(key)
	if !slices.ContainsFunc(merged.edges, func(other edge) bool { return slices.Equal(other.children, e.children) }) {
		merged.edges = append(merged.edges, e)
	}
	return merged
}

func (p *packer) find(key phraseKey) *phrase {
	if p.phrases[key] == nil {
		p.phrases[key] = &phrase{phraseKey: key}
		p.order = append(p.order, p.phrases[key])
	}
	return p.phrases[key]
}

func (p *packer) forest() (*tree.Forest, error) {
	// This puts children before their parents, and the words in their order.
	slices.SortStableFunc(p.order, func(a, b *phrase) int { return cmp.Or(a.to-b.to, b.from-a.from, int(a.level-b.level)) })
	var b tree.Builder
	for _, phrase := range p.order {
		if phrase.level == wordLevel {
			phrase.node = b.AddWord(p.best.Words[phrase.head].Word, phrase.head)
			continue
		}
		for _, e := range phrase.edges {
			children := make([]tree.NodeID, len(e.children))
			for i, child := range e.children {
				children[i] = child.node
			}
			b.AddEdge(e.score, children...)
		}
		phrase.node = b.AddNode(tree.Symbol{Label: phrase.label, Role: phrase.role})
	}
	return b.Forest()
}
