package contextual

import (
	"math/bits"

	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// This file says what the two regressions look at. A contextual predicate is a
// fact about a word's surroundings, such as "the next word is golf" (Ratnaparkhi
// 1996). Each comes from a numbered template, and is known by its hash.

// window is how far to each side a word's neighbours count as a bag of words.
const window = 6

// predicateList numbers the templates in the order of the calls that use them.
// Stored models depend on that order.
type predicateList struct {
	predicates []bitext.Hash
	template   int
}

func (l *predicateList) reset(firstTemplate int) {
	l.predicates, l.template = l.predicates[:0], firstTemplate
}

// add adds the predicate of the next template, which is a conjunction of attributes.
func (l *predicateList) add(attributes ...bitext.Hash) {
	l.template++
	l.addToBag(0, attributes...)
}

// addToBag adds a predicate of a template that may have any number of them.
func (l *predicateList) addToBag(bag int, attributes ...bitext.Hash) {
	l.predicates = append(l.predicates, bitext.Combine(l.template+100*bag, attributes...))
}

// side tells whether position i is to the left of another.
func side(i, of int32) bitext.Hash {
	if i < of {
		return 1
	}
	return 2
}

// size puts a length into one of a few classes.
func size(n int32) bitext.Hash { return bitext.Hash(min(bits.Len32(uint32(n)), 4)) }

// ofWord lists the predicates for the translation of word i.
func (l *predicateList) ofWord(s bitext.Sentence, i int32) []bitext.Hash {
	w, before, after, head := &s[i], s.At(i-1), s.At(i+1), s.At(s[i].Head)
	l.reset(0)
	l.add(w.Tag, w.Feats)
	l.add(w.Role, w.Tag)
	l.add(before.Form)
	l.add(after.Form)
	l.add(before.Tag, w.Tag)
	l.add(w.Tag, after.Tag)
	l.add(before.Form, w.Form)
	l.add(w.Form, after.Form)
	l.add(s.At(i-2).Form, before.Form)
	l.add(after.Form, s.At(i+2).Form)
	l.add(head.Form, w.Role)
	l.add(head.Form, w.Form)
	l.add(head.Tag, head.Role, w.Role, side(i, w.Head))
	l.add(s.At(head.Head).Form, w.Role)
	l.add(s[0].Form, w.Role)
	l.add(s[len(s)-1].Form, w.Role)
	for j := max(i-window, 0); j <= min(i+window, int32(len(s)-1)); j++ {
		switch other := &s[j]; {
		case j == i:
		case other.Head == i:
			l.addToBag(1, other.Form, side(j, i))
			l.addToBag(2, other.Role, side(j, i))
		case other.Head == w.Head:
			l.addToBag(3, other.Form, w.Role)
		default:
			l.addToBag(4, other.Form, side(j, i))
		}
	}
	return l.predicates
}

// ofRelatives lists the predicates for the order of two related words.
func (l *predicateList) ofRelatives(s bitext.Sentence, p bitext.Relatives) []bitext.Hash {
	a, b := &s[p.First], &s[p.Second]
	// Between two that are not head and dependent stands the head of the second.
	third := s.At(b.Head)
	if p.Kinship == bitext.Child {
		third = s.At(a.Head)
	}
	// A phrase's first word is often its preposition or conjunction.
	aStart, bStart := s[a.From].Form, s[b.From].Form
	distance := size(max(p.First-p.Second, p.Second-p.First))
	// Each kinship, in each arrangement of the words, has templates of its own.
	arrangement := bitext.Combine(int(p.Kinship), side(p.First, p.Second), side(p.First, b.Head), side(p.Second, b.Head))
	l.reset(1000 * int(arrangement>>12))
	l.add()
	l.add(a.Form)
	l.add(b.Form)
	l.add(a.Role, a.Tag)
	l.add(b.Role, b.Tag)
	l.add(a.Role, b.Role)
	l.add(a.Tag, b.Tag, distance)
	l.add(a.Tag, a.Role, b.Tag, b.Role)
	l.add(a.Form, b.Role)
	l.add(a.Role, b.Form)
	l.add(a.Form, b.Form)
	l.add(aStart, b.Role)
	l.add(a.Role, bStart)
	l.add(aStart, bStart)
	l.add(a.Form, bStart)
	l.add(aStart, a.Tag, bStart, b.Tag)
	l.add(aStart, b.Form)
	l.add(third.Form, a.Role, b.Role)
	l.add(third.Tag, third.Role, a.Role, b.Role)
	l.add(s[third.From].Form, aStart, bStart)
	l.add(size(a.To-a.From), size(b.To-b.From), b.Role)
	l.add(s.At(p.First-1).Form, a.Tag, b.Role)
	l.add(s.At(p.First+1).Form, a.Tag, b.Role)
	l.add(s.At(p.Second-1).Form, b.Tag, a.Role)
	l.add(s.At(p.Second+1).Form, b.Tag, a.Role)
	l.add(s.At(a.From-1).Tag, a.Role, b.Role, s.At(b.To).Tag)
	l.add(s[0].Form, a.Role, b.Role)
	return l.predicates
}
