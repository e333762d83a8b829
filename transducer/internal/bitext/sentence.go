// Package bitext holds sentences and aligned pairs in the form from which the
// context model and the network learn: a source sentence is a dependency tree of
// hashed attributes, and target words are numbers.
package bitext

import (
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// Hash stands for a string, or for a conjunction of attributes. Stored models
// depend on the exact values of [HashOf] and [Combine].
type Hash uint32

// HashOf returns the hash of a string.
func HashOf(text string) Hash { return Hash(xxhash.Sum64String(text)) }

// Combine returns the hash of the conjunction of some attributes. The number of
// the feature template keeps apart conjunctions that have the same parts.
func Combine(template int, parts ...Hash) Hash {
	h := uint64(template + 1)
	for _, part := range parts {
		h = (h ^ uint64(part)<<8) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return Hash(h * 0xbf58476d1ce4e5b9 >> 32)
}

// Word is a source word in its dependency tree.
type Word struct {
	Form, Tag, Feats Hash
	// Role is its relation together with the label of the phrase that it heads,
	// which in a phrase tree is all that is known.
	Role Hash
	// Head is the position of its head, or -1 for a root.
	Head int32
	// Span is that of the phrase that it heads.
	Span
	// Negative says that the tree marks it as a negation.
	Negative bool
}

// Span is the positions from From up to To.
type Span struct{ From, To int32 }

// Sentence is a dependency tree, as its words in order.
type Sentence []Word

// Analyse takes the best tree of an input as a dependency tree, and returns the
// forms of its words too.
func Analyse(input *tree.Forest) (Sentence, []string) {
	best := input.Best()
	dependencies := best.Dependencies()
	s, forms := make(Sentence, len(dependencies)), make([]string, len(dependencies))
	for i := range dependencies {
		d := &dependencies[i]
		forms[i] = d.Word.Label
		s[i] = Word{
			Form: HashOf(d.Word.Label), Tag: HashOf(d.Tag), Feats: HashOf(d.Word.Factor(tree.Feats)), Role: HashOf(d.Relation),
			Head: int32(d.Head), Span: Span{int32(i), int32(i + 1)},
			Negative: d.Relation == "neg" || strings.Contains(d.Word.Factor(tree.Feats), "=Neg"),
		}
	}
	for i := range int32(len(s)) {
		for up := s[i].Head; up >= 0; up = s[up].Head {
			s[up].From, s[up].To = min(s[up].From, i), max(s[up].To, i+1)
		}
	}
	labels := make(map[Span]string, 2*len(s))
	noteLabels(labels, best.Children, 0)
	for i := range s {
		s[i].Role = Combine(0, s[i].Role, HashOf(labels[s[i].Span]))
	}
	return s, forms
}

// noteLabels notes the label of the highest node over each span, for trees that
// start at the given position. It returns the position after them.
func noteLabels(labels map[Span]string, trees []*tree.Tree, from int32) int32 {
	for _, t := range trees {
		to := from + 1
		if !t.Word {
			to = noteLabels(labels, t.Children, from)
		}
		if !t.Word && !t.Added {
			labels[Span{from, to}] = t.Label
		}
		from = to
	}
	return from
}

var nowhere = Word{Head: -1}

// At returns word i. Beyond the ends of the sentence, all attributes are 0.
func (s Sentence) At(i int32) *Word {
	if i < 0 || int(i) >= len(s) {
		return &nowhere
	}
	return &s[i]
}

// Kinship is the way in which two words of a tree are related.
type Kinship uint8

// The kinships of words that are at most two arcs apart, and their number.
const (
	Child Kinship = iota
	Sister
	Grandchild
	Kinships
)

// Relatives is two related words. The first is the higher, or else the earlier sister.
type Relatives struct {
	First, Second int32
	Kinship       Kinship
}

// farthestSister keeps the relatives in a flat phrase from growing with its square.
const farthestSister = 5

// AppendRelatives appends the pairs of words whose order is modelled.
func (s Sentence) AppendRelatives(list []Relatives) []Relatives {
	for i := range int32(len(s)) {
		head := s[i].Head
		if head < 0 {
			continue
		}
		list = append(list, Relatives{head, i, Child})
		if above := s[head].Head; above >= 0 {
			list = append(list, Relatives{above, i, Grandchild})
		}
		for j, sisters := i+1, 0; j < s[head].To && sisters < farthestSister; j++ {
			if s[j].Head == head {
				list = append(list, Relatives{i, j, Sister})
				sisters++
			}
		}
	}
	return list
}
