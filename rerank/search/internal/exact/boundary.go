package exact

import "slices"

// fringe is the first words of a string, as far as the words before the string
// can change their scores. While it is open, it is the whole string.
//
// The word that closes a fringe is often of no interest in itself, because no
// history treats it specially. All such words give one fringe, which holds the
// first that came as an example.
type fringe struct {
	words []word
	score float64 // of the words, with nothing known before them
	after state
	open  bool
}

// noWords is the fringe of the empty string.
const noWords = 0

// boundary is all that the language models need to know of a string. The zero
// value is that of the empty one.
type boundary struct {
	left  int32 // a fringe
	right state
}

// fringes numbers the fringes of one optimist.
type fringes struct {
	optimist *optimist
	all      []fringe
	longer   table // (fringe, word or none) → fringe
	words    []word
}

func (f *fringes) reset(o *optimist) {
	f.optimist, f.all, f.words = o, append(f.all[:0], fringe{open: o.open}), f.words[:0]
	f.longer.reset()
}

// grow returns an open fringe with one more word.
func (f *fringes) grow(from int32, w word) int32 {
	id := f.longer.get(from, w)
	if id != none {
		return id
	}
	shorter := f.all[from]
	m := f.optimist.next(shorter.after, w)
	if !m.special {
		id = f.longer.get(from, none)
	}
	if id == none {
		start := len(f.words)
		f.words = append(append(f.words, shorter.words...), w)
		id = int32(len(f.all))
		f.all = append(f.all, fringe{slices.Clip(f.words[start:]), shorter.score + m.score, m.to, m.open})
		if !m.special {
			f.longer.put(from, none, id)
		}
	}
	f.longer.put(from, w, id)
	return id
}

// appendWords returns the boundary of a string with more words, and their score.
func (f *fringes) appendWords(b boundary, words []word) (boundary, float64) {
	score := 0.0
	for _, w := range words {
		if f.all[b.left].open {
			b.left = f.grow(b.left, w)
		}
		m := f.optimist.next(b.right, w)
		score, b.right = score+m.score, m.to
	}
	return b, score
}

// join returns the boundary of two strings together, and what the second loses
// by learning its history.
func (f *fringes) join(first, second boundary) (boundary, float64) {
	if first == (boundary{}) {
		return second, 0
	}
	next := f.all[second.left]
	b, score := f.appendWords(first, next.words)
	if !next.open {
		b.right = second.right
	}
	return b, score - next.score
}
