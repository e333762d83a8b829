package deptree

import (
	"strconv"
	"strings"
	"unicode"
)

// Part says what a node is to a treelet that holds its parent.
type Part int32

// The parts. Any value from 0 up is a frontier, and gives its number.
const (
	Internal Part = -1 - iota // the node belongs to the treelet
	Cut                       // the treelet ends above it and does not mention it
)

// AppendTreelet writes the treelet that starts at node n. An internal node is
// its relation and a bracket that holds its quoted label among its dependents,
// as in obj(x0:det "dog"); the technical root is #. Two treelets are the same
// exactly when their texts are, so the text also serves as a key.
func (t *Tree) AppendTreelet(text []byte, n int32, part func(int32) Part) []byte {
	if p := part(n); p >= 0 {
		text = strconv.AppendInt(append(text, 'x'), int64(p), 10)
		return t.AppendRelation(append(text, ':'), n)
	}
	text = append(t.AppendRelation(text, n), '(')
	start := len(text)
	space := func() {
		if len(text) > start {
			text = append(text, ' ')
		}
	}
	labelled := n == t.Root()
	label := func() {
		space()
		text = strconv.AppendQuoteToGraphic(text, t.words[n].Label)
		labelled = true
	}
	for _, c := range t.children[n] {
		if c > n && !labelled {
			label()
		}
		if part(c) != Cut {
			space()
			text = t.AppendTreelet(text, c, part)
		}
	}
	if !labelled {
		label()
	}
	return append(text, ')')
}

// AppendRelation writes the relation of node n, in quotes if it could be taken
// for anything else.
func (t *Tree) AppendRelation(text []byte, n int32) []byte {
	if n == t.Root() {
		return append(text, '#')
	}
	relation := t.words[n].Relation
	if strings.ContainsFunc(relation, needsQuotes) {
		return strconv.AppendQuoteToGraphic(text, relation)
	}
	return append(text, relation...)
}

func needsQuotes(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != ':' && r != '_'
}
