package train

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
)

// A record is one sentence in the form that training reads again and again: its
// words, then its forest, which plain text lacks. Most passes need only the words, and stop there.
//
// Strings are written in place, not numbered, so a record can be read alone, and
// reading takes no memory that grows with the corpus. Once read, they are slices
// of the record, which costs no allocation.
type record string

// The kinds of node in a record.
const (
	innerNode = iota
	addedNode
	wordNode
)

func appendNumber(b []byte, n int) []byte { return binary.AppendUvarint(b, uint64(n)) }

func appendString(b []byte, s string) []byte { return append(appendNumber(b, len(s)), s...) }

// appendRecord appends the record of a sentence.
func appendRecord(b []byte, words []align.Word, f *tree.Forest) []byte {
	b = appendNumber(b, len(words))
	for _, w := range words {
		b = appendString(appendString(appendString(b, w.Form), w.Lemma), w.Tag)
	}
	if f.Empty() {
		return appendNumber(b, 0)
	}
	b = appendNumber(b, int(f.Root())+1)
	for n := range f.Root() + 1 {
		b = appendNode(b, f, n)
	}
	return b
}

func appendNode(b []byte, f *tree.Forest, n tree.NodeID) []byte {
	node := f.Node(n)
	b = appendString(appendString(b, node.Label), node.Role)
	b = appendNumber(b, len(node.Factors))
	for _, factor := range node.Factors {
		b = appendString(b, factor)
	}
	switch {
	case node.Word:
		return appendNumber(append(b, wordNode), int(node.From))
	case node.Added:
		b = append(b, addedNode)
	default:
		b = append(b, innerNode)
	}
	first, end := f.Graph().Edges(n)
	b = appendNumber(b, int(end-first))
	for e := first; e < end; e++ {
		b = binary.AppendUvarint(b, math.Float64bits(f.Score(e)))
		children := f.Graph().Tails(e)
		b = appendNumber(b, len(children))
		for _, child := range children {
			b = appendNumber(b, int(n-child))
		}
	}
	return b
}

// cursor reads a record from the left. It trusts what it reads: records come
// from spools, whose blocks have checksums.
type cursor struct{ rest record }

func (c *cursor) bits() (value uint64) {
	for shift := 0; ; shift += 7 {
		b := c.rest[0]
		c.rest = c.rest[1:]
		value |= uint64(b&0x7f) << shift
		if b < 0x80 {
			return value
		}
	}
}

func (c *cursor) number() int { return int(c.bits()) }

func (c *cursor) string() string {
	n := c.number()
	s := c.rest[:n]
	c.rest = c.rest[n:]
	return string(s)
}

// words reads the first part of a record into the given slice.
func (c *cursor) words(words []align.Word) []align.Word {
	n := c.number()
	words = slices.Grow(words[:0], n)
	for range n {
		words = append(words, align.Word{Form: c.string(), Lemma: c.string(), Tag: c.string()})
	}
	return words
}

// forms is words for a reader that wants only the forms.
func (c *cursor) forms() []string {
	forms := make([]string, c.number())
	for i := range forms {
		forms[i] = c.string()
		c.string() // the lemma
		c.string() // the tag
	}
	return forms
}

// forest reads the second part.
func (c *cursor) forest() (*tree.Forest, error) {
	var b tree.Builder
	nodes := c.number()
	b.Grow(nodes, nodes, nodes)
	children := make([]rtg.NodeID, 0, 16)
	for n := range nodes {
		s := tree.Symbol{Label: c.string(), Role: c.string()}
		if factors := c.number(); factors > 0 {
			s.Factors = make(tree.Factors, factors)
			for i := range s.Factors {
				s.Factors[i] = c.string()
			}
		}
		kind := c.number()
		if kind == wordNode {
			b.AddWord(s, c.number())
			continue
		}
		for range c.number() {
			score := math.Float64frombits(c.bits())
			children = children[:0]
			for range c.number() {
				children = append(children, rtg.NodeID(n-c.number()))
			}
			b.AddEdge(score, children...)
		}
		s.Added = kind == addedNode
		b.AddNode(s)
	}
	return b.Forest()
}

// appendLinks appends the record of one alignment of a pair.
func appendLinks(b []byte, links []align.Link) []byte {
	b = appendNumber(b, len(links))
	for _, l := range links {
		b = appendNumber(appendNumber(b, int(l.Source)), int(l.Target))
	}
	return b
}

// links reads such a record.
func (c *cursor) links() []align.Link {
	links := make([]align.Link, c.number())
	for i := range links {
		links[i] = align.Link{Source: int32(c.number()), Target: int32(c.number())}
	}
	return links
}
