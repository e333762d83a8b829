package contextual

import "math/bits"

// This file says what the two models look at.

// reach is how far to each side a word's neighbours count as a bag.
const reach = 6

// cueList numbers templates in the order of the calls that make their cues.
type cueList struct {
	cues     []cue
	template int
}

func (l *cueList) reset(firstTemplate int) { l.cues, l.template = l.cues[:0], firstTemplate }

// add adds a cue of a new template.
func (l *cueList) add(parts ...cue) {
	l.template++
	l.again(0, parts...)
}

// again adds a cue of a template that may have any number.
func (l *cueList) again(offset int, parts ...cue) {
	l.cues = append(l.cues, join(l.template+100*offset, parts...))
}

func side(i, of int32) cue {
	if i < of {
		return 1
	}
	return 2
}

// size puts a length into one of a few classes.
func size(n int32) cue { return cue(min(bits.Len32(uint32(n)), 4)) }

// ofWord lists the cues for the translation of word i.
func (l *cueList) ofWord(s sentence, i int32) []cue {
	w, before, after, head := &s[i], s.at(i-1), s.at(i+1), s.at(s[i].head)
	l.reset(0)
	l.add(w.tag, w.feats)
	l.add(w.role, w.tag)
	l.add(before.form)
	l.add(after.form)
	l.add(before.tag, w.tag)
	l.add(w.tag, after.tag)
	l.add(before.form, w.form)
	l.add(w.form, after.form)
	l.add(s.at(i-2).form, before.form)
	l.add(after.form, s.at(i+2).form)
	l.add(head.form, w.role)
	l.add(head.form, w.form)
	l.add(head.tag, head.role, w.role, side(i, w.head))
	l.add(s.at(head.head).form, w.role)
	l.add(s[0].form, w.role)
	l.add(s[len(s)-1].form, w.role)
	for j := max(i-reach, 0); j <= min(i+reach, int32(len(s)-1)); j++ {
		switch other := &s[j]; {
		case j == i:
		case other.head == i:
			l.again(1, other.form, side(j, i))
			l.again(2, other.role, side(j, i))
		case other.head == w.head:
			l.again(3, other.form, w.role)
		default:
			l.again(4, other.form, side(j, i))
		}
	}
	return l.cues
}

// kinship is the way in which two words are related.
type kinship uint8

const (
	child kinship = iota
	sister
	grandchild
	kinships
)

// pair is two related words. The first is the head, or else the earlier sister.
type pair struct {
	first, second int32
	kinship       kinship
}

// farthestSister keeps the pairs of a flat phrase from growing with its square.
const farthestSister = 5

// appendPairs appends the pairs whose order is modelled.
func (s sentence) appendPairs(pairs []pair) []pair {
	for i := range int32(len(s)) {
		head := s[i].head
		if head < 0 {
			continue
		}
		pairs = append(pairs, pair{head, i, child})
		if above := s[head].head; above >= 0 {
			pairs = append(pairs, pair{above, i, grandchild})
		}
		for j, n := s.nextDependent(head, i+1), 0; j >= 0 && n < farthestSister; j, n = s.nextDependent(head, j+1), n+1 {
			pairs = append(pairs, pair{i, j, sister})
		}
	}
	return pairs
}

// ofPair lists the cues for the order of a pair.
func (l *cueList) ofPair(s sentence, p pair) []cue {
	a, b := &s[p.first], &s[p.second]
	// Between two that are not head and dependent stands the head of the second.
	third := s.at(b.head)
	if p.kinship == child {
		third = s.at(a.head)
	}
	// A phrase's first word is often its preposition or conjunction.
	aStart, bStart := s[a.from].form, s[b.from].form
	distance := size(max(p.first-p.second, p.second-p.first))
	l.reset(1000 * int(join(int(p.kinship), side(p.first, p.second), side(p.first, b.head), side(p.second, b.head))>>12))
	l.add()
	l.add(a.form)
	l.add(b.form)
	l.add(a.role, a.tag)
	l.add(b.role, b.tag)
	l.add(a.role, b.role)
	l.add(a.tag, b.tag, distance)
	l.add(a.tag, a.role, b.tag, b.role)
	l.add(a.form, b.role)
	l.add(a.role, b.form)
	l.add(a.form, b.form)
	l.add(aStart, b.role)
	l.add(a.role, bStart)
	l.add(aStart, bStart)
	l.add(a.form, bStart)
	l.add(aStart, a.tag, bStart, b.tag)
	l.add(aStart, b.form)
	l.add(third.form, a.role, b.role)
	l.add(third.tag, third.role, a.role, b.role)
	l.add(s[third.from].form, aStart, bStart)
	l.add(size(a.to-a.from), size(b.to-b.from), b.role)
	l.add(s.at(p.first-1).form, a.tag, b.role)
	l.add(s.at(p.first+1).form, a.tag, b.role)
	l.add(s.at(p.second-1).form, b.tag, a.role)
	l.add(s.at(p.second+1).form, b.tag, a.role)
	l.add(s.at(a.from-1).tag, a.role, b.role, s.at(b.to).tag)
	l.add(s[0].form, a.role, b.role)
	return l.cues
}
