package network

import (
	"github.com/coppice-mt/coppice/internal/base/vector"
)

// A small corpus cannot teach attention to move through the source in order and
// to take each word once. So attention is told how far the translation has come,
// much as in Cohn and others (2016). Rules keep no links, and these are guessed
// from the lexicon, word by word. The guess has no parameters, and looks at no
// later word.

// coverage describes the source after some target words. Its slices go by position.
type coverage struct {
	// open holds how much of each source word is still to be translated, from 1 down.
	open []float32
	// focus holds the probability that a source word was the last to be translated.
	focus []float32
	// last is the likeliest such position.
	last int
}

// start fills c with the state before the first word.
func (c *coverage) start(d direction) {
	vector.Affine(c.open, 0, 1)
	if c.last = -1; d == backward {
		c.last = len(c.open) - 1
	}
}

// follow fills c with the state that a word brings about. A link is the likelier
// the better the two words translate each other, the less the source word is
// covered, and the nearer it is to the last one.
func (c *coverage) follow(before *coverage, w *targetWord) {
	unlinked := 0.002 + float32(0.05*w.strayRate)
	links, total := c.focus, unlinked
	for i, chance := range w.chances {
		if chance > 0 {
			distance := float32(max(i-before.last, before.last-i, 1))
			links[i] = chance * (before.open[i] + 0.15) * 3 / (2 + distance)
			total += links[i]
		}
	}
	c.last = 0
	for i := range links {
		link := links[i] / total
		c.open[i] = max(before.open[i]-link, 0)
		c.focus[i] = link + before.focus[i]*unlinked/total
		if c.focus[i] > c.focus[c.last] {
			c.last = i
		}
	}
	if c.focus[c.last] < 0.1 {
		c.last = before.last
	}
}

// The features that attention has of each source position.
const (
	openHere = iota
	openLeft
	openRight
	openHead
	openPhrase  // the mean over the phrase that the word heads
	openEarlier // the sum over all words to the left
	focusHere
	focusLeft
	focusRight
	focusLeft2
	focusRight2
	focusHead
	focusDependent
	focusSister
	jumpRight
	jumpLeft
	positionFeatures
)

// describe writes a row for each feature of the positions. It also gives each
// position a weight in remaining, by how much translation it still calls for.
func (c *coverage) describe(s *sentence, features vector.Matrix, remaining []float32) {
	n := len(c.open)
	copy(features.Row(openHere), c.open)
	copy(features.Row(openLeft)[1:n], c.open)
	copy(features.Row(openRight), c.open[1:])
	copy(features.Row(focusHere), c.focus)
	copy(features.Row(focusLeft)[1:n], c.focus)
	copy(features.Row(focusRight), c.focus[1:])
	if n > 2 {
		copy(features.Row(focusLeft2)[2:n], c.focus)
		copy(features.Row(focusRight2), c.focus[2:])
	}

	// The row openEarlier first holds plain running sums.
	earlier, total := features.Row(openEarlier), float32(0)
	for i := range n {
		remaining[i] = float32(c.open[i] * s.linkRates[i])
		earlier[i] = total
		total += remaining[i]
	}
	vector.Affine(remaining, 1/(1+total), 0)

	phrase, headOpen := features.Row(openPhrase), features.Row(openHead)
	headFocus, dependent, sister := features.Row(focusHead), features.Row(focusDependent), features.Row(focusSister)
	for i := range s.tree {
		w := &s.tree[i]
		phrase[i] = (earlier[w.To] - earlier[w.From]) / float32(w.To-w.From)
		if w.Head >= 0 {
			headOpen[i], headFocus[i] = c.open[w.Head], c.focus[w.Head]
			dependent[w.Head] += c.focus[i]
		}
	}
	for i := range s.tree {
		if head := s.tree[i].Head; head >= 0 {
			sister[i] = dependent[head] - c.focus[i]
		}
	}

	right, left := features.Row(jumpRight), features.Row(jumpLeft)
	for i := range n {
		earlier[i] /= 1 + earlier[i]
		if jump := float32(i - c.last); jump > 0 {
			right[i] = 2 * jump / (jump + 8)
		} else {
			left[i] = 2 * jump / (jump - 8)
		}
	}
}
