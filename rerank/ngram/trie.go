package ngram

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// Gram numbers an n-gram of one model. Shorter n-grams come first, and those of
// one order are sorted by their words from the left. So the prefix and the
// suffix of an n-gram have smaller numbers than it has.
type Gram int32

// Root is the n-gram of no words.
const Root Gram = 0

const (
	// MaxOrder is the highest order of a model.
	MaxOrder = 255
	maxGrams = math.MaxInt32 - 1
	// impossible stands for the logarithm of zero, as is usual in ARPA files. A
	// true infinity would turn into NaN under a feature weight of zero.
	impossible = -99
)

// Unigram returns the n-gram that holds w alone. Every word has one.
func Unigram(w Word) Gram { return Gram(w) + 1 }

// NumGrams returns the number of n-grams, with the root.
func (m *Model) NumGrams() int { return int(m.levels[len(m.levels)-1]) }

// Level returns the range of the n-grams that have n words, for n from 0 to
// the model's order.
func (m *Model) Level(n int) (begin, end Gram) { return m.levels[n], m.levels[n+1] }

// Len returns the number of words in g.
func (m *Model) Len(g Gram) int {
	n := 0
	for g >= m.levels[n+1] {
		n++
	}
	return n
}

// Last returns the last word of g, which must not be the root.
func (m *Model) Last(g Gram) Word {
	if m.packed == nil {
		return m.grams[g].last
	}
	for g >= m.levels[2] {
		g = m.packed.suffix(g)
	}
	return Word(g - Unigram(0))
}

// Prob returns the log10 probability of the last word of g after the others.
func (m *Model) Prob(g Gram) float32 {
	if m.packed != nil {
		return m.packed.grams.value(g)
	}
	return m.grams[g].prob
}

// Backoff returns the log10 weight that a word pays for not being a child of g.
// It may be positive. It is 0 at the root and at the top order.
func (m *Model) Backoff(g Gram) float32 {
	switch {
	case m.atTop(g):
		return 0
	case m.packed != nil:
		return m.packed.contexts.value(g)
	}
	return m.contexts[g].backoff
}

// Suffix returns g without its first word. The root is its own suffix.
func (m *Model) Suffix(g Gram) Gram {
	if m.packed != nil {
		return m.packed.suffix(g)
	}
	return m.grams[g].suffix
}

// Prefix returns g without its last word, in logarithmic time. The root is its
// own prefix.
func (m *Model) Prefix(g Gram) Gram {
	n := m.Len(g)
	if n < 2 {
		return Root
	}
	begin, end := m.Level(n - 1)
	if m.packed != nil {
		begin, end = m.packed.prefixRange(g)
	}
	return begin + Gram(sort.Search(int(end-begin), func(i int) bool { return m.firstChild(begin+Gram(i)+1) > g }))
}

// AppendWords appends the words of g to words, from left to right.
func (m *Model) AppendWords(words []Word, g Gram) []Word {
	start := len(words)
	for ; g != Root; g = m.Prefix(g) {
		words = append(words, m.Last(g))
	}
	slices.Reverse(words[start:])
	return words
}

// Children returns the range of the n-grams that extend g by one word on the
// right. They are sorted by that word.
func (m *Model) Children(g Gram) (begin, end Gram) {
	if m.atTop(g) {
		return 0, 0
	}
	return m.firstChild(g), m.firstChild(g + 1)
}

// firstChild returns where the children of g start, and those of g-1 end.
func (m *Model) firstChild(g Gram) Gram {
	if m.packed != nil {
		return m.packed.firstChild(g)
	}
	return m.contexts[g].first
}

// ExtendsLeft reports whether g is the suffix of a longer n-gram. If it is not,
// words to the left of g can add back-off weights to the score of its last word,
// but cannot change the n-gram that matches.
func (m *Model) ExtendsLeft(g Gram) bool {
	if m.packed != nil {
		return m.packed.extendsLeft(g)
	}
	return m.extends.has(g)
}

// Find returns the child of context that ends in w, if there is one.
func (m *Model) Find(context Gram, w Word) (Gram, bool) {
	if context == Root {
		return Unigram(w), true
	}
	if m.atTop(context) {
		return Root, false
	}
	if m.packed != nil {
		if g, prefix := m.packed.longestMatch(context, w); prefix == context {
			return g, true
		}
		return Root, false
	}
	g := m.child(context, w)
	return g, g != Root
}

// Extend returns the n-gram that has the given prefix and suffix, if there is one.
// They must have the same length, of at least one word, and overlap in all words
// but one. It is quicker than [Model.Find] for a caller that goes from short
// n-grams to long ones.
func (m *Model) Extend(prefix, suffix Gram) (g Gram, found bool) {
	switch {
	case m.atTop(prefix) || !m.ExtendsLeft(suffix):
	case m.packed != nil:
		g = m.packed.child(prefix, suffix)
	default:
		g = m.child(prefix, m.grams[suffix].last)
	}
	return g, g != Root
}

// scanLimit is the most children that are scanned. Those of a wider context are
// found through the hash index.
const scanLimit = 8

// child is Find for a context between the root and the top order. It returns
// the root for "none".
func (m *Model) child(context Gram, w Word) Gram {
	begin, end := m.contexts[context].first, m.contexts[context+1].first
	if end-begin <= scanLimit {
		for i, e := range m.grams[begin:end] {
			if e.last == w {
				return begin + Gram(i)
			}
		}
		return Root
	}
	// A slot needs no key: the range tells the context, without another read.
	for at := slot(context, w, len(m.index)); ; {
		g := m.index[at]
		if g == Root || begin <= g && g < end && m.grams[g].last == w {
			return g
		}
		at++
		if at == len(m.index) {
			at = 0
		}
	}
}

// slot hashes a context and a word to a number below size. It is part of the
// binary format.
func slot(context Gram, w Word, size int) int {
	hash := (uint64(context)<<32 | uint64(w)) * 0x9E3779B97F4A7C15
	hash = (hash ^ hash>>32) * 0xD6E8FEB86659FD93
	at, _ := bits.Mul64(hash, uint64(size))
	return int(at)
}

// buildIndex enters the children of every wide context in a half-full table
// with linear probing, in which the root marks an empty slot.
func (m *Model) buildIndex() {
	size := 1
	for context := Root + 1; !m.atTop(context); context++ {
		if begin, end := m.Children(context); end-begin > scanLimit {
			size += 2 * int(end-begin)
		}
	}
	m.index = make([]Gram, size)
	for context := Root + 1; !m.atTop(context); context++ {
		begin, end := m.Children(context)
		if end-begin <= scanLimit {
			continue
		}
		for g := begin; g < end; g++ {
			at := slot(context, m.grams[g].last, size)
			for m.index[at] != Root {
				at = (at + 1) % size
			}
			m.index[at] = g
		}
	}
}

// newModel allocates a model that has sizes[k] n-grams of order k+1.
func newModel(ordinaryWords []string, sizes []int) *Model {
	m := &Model{vocabulary: blob.NewStrings(ordinaryWords), levels: []Gram{0, 1}}
	total := 1
	for _, size := range sizes {
		total += size
		m.levels = append(m.levels, Gram(total))
	}
	inner := m.levels[m.Order()]
	m.grams, m.contexts = make([]gramRecord, total), make([]contextRecord, inner+1)
	m.extends, m.filled = newBitset(total), newBitset(total)
	m.contexts[Root].first, m.contexts[inner].first = 1, Gram(total)
	return m
}

func (m *Model) markLeftExtensions() {
	for _, e := range m.grams {
		m.extends.add(e.suffix)
	}
}

// bitset is a set of n-grams.
type bitset []uint64

func newBitset(size int) bitset  { return make(bitset, bitsetLen(size)) }
func bitsetLen(size int) int     { return (size + 63) / 64 }
func (b bitset) add(g Gram)      { b[g>>6] |= 1 << (g & 63) }
func (b bitset) has(g Gram) bool { return int(g>>6) < len(b) && b[g>>6]>>(g&63)&1 != 0 }
