package exact

// boundary is all that the language models need to know of a string, in order to
// score it in any surroundings. The zero value is that of the empty string.
type boundary struct {
	left  int32   // a [leftSide]
	right context // after the string, if nothing is known before it
}

// leftSide is the first words of a string, as far as the words before the string
// can change their scores (Heafield, Hoang, Koehn, Kiso and Federico 2011).
type leftSide struct {
	words   []word
	shorter int32   // the side without the last word
	score   float64 // of the words in unknownContext
	after   context // likewise
	// open says that a further word would belong to it too. The words of an open
	// left side are thus the whole string.
	open bool
}

// boundaries computes the boundaries of strings, and numbers their left sides.
type boundaries struct {
	automaton *automaton
	sides     []leftSide
	// A left side's number is one more than that of its pair: the side that is one
	// word shorter, and its last word.
	ids   pairs
	words []word
}

func newBoundaries(a *automaton) *boundaries {
	return &boundaries{automaton: a, sides: []leftSide{{open: a.isOpen(unknownContext)}}}
}

// extend returns an open left side with one more word.
//
// A word that is not sensitive closes the side, and what it gains or loses from
// earlier words does not depend on which word it is. So all such words give one
// side, which holds the first that came as an example.
func (b *boundaries) extend(side int32, w word) int32 {
	shorter, last := b.sides[side], w
	if w != beginSentence && !b.automaton.isSensitive(shorter.after, w) {
		last = none
	}
	id, isNew := b.ids.intern(side, last)
	if isNew {
		first := len(b.words)
		b.words = append(append(b.words, shorter.words...), w)
		score, after := b.automaton.read(shorter.after, b.words[len(b.words)-1:])
		b.sides = append(b.sides, leftSide{b.words[first:], side, shorter.score + score, after, b.automaton.isOpen(after)})
		b.automaton.meter.transientBytes += leftSideBytes
	}
	return id + 1
}

// appendWords returns the boundary of a string with more words, and their score.
func (b *boundaries) appendWords(s boundary, words []word) (boundary, float64) {
	for _, w := range words {
		if !b.sides[s.left].open {
			break
		}
		s.left = b.extend(s.left, w)
	}
	score, right := b.automaton.read(s.right, words)
	return boundary{s.left, right}, score
}

// join returns the boundary of two strings together, and the change in the score
// of the second now that more of its history is known.
func (b *boundaries) join(first, second boundary) (joined boundary, change float64) {
	if first == (boundary{}) {
		return second, 0
	}
	side := b.sides[second.left]
	joined, score := b.appendWords(first, side.words)
	if !side.open {
		joined.right = second.right
	}
	return joined, score - side.score
}
