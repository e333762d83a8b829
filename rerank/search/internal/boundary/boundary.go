// Package boundary scores strings with an n-gram model before it is known what
// stands to their left, and corrects the scores as strings are joined.
//
// States are minimal on both sides, as in Heafield, Hoang, Koehn, Kiso and
// Federico (2011), "Left Language Model State for Syntactic Machine Translation".
// As the model numbers its n-grams, each side is one integer at any order.
package boundary

import (
	"slices"

	"github.com/coppice-mt/coppice/rerank/ngram"
)

// State is all of a string that matters to the words around it. The zero State
// is that of the empty string.
type State struct {
	left  side
	right ngram.State
}

// side holds an n-gram and a flag. As the left side of a string, the n-gram is
// its first words, as far as words before them could change their probabilities.
// The flag says that it is closed: no word that follows can ever join it. An open
// left side is the whole string.
type side uint32

const closed side = 1

func sideOf(g ngram.Gram) side  { return side(g) << 1 }
func (s side) gram() ngram.Gram { return ngram.Gram(s >> 1) }

// Opaque stores a number of the caller's in a State, for arrays of mixed states.
func Opaque(n int32) State { return State{right: ngram.State(n)} }

// Number is the inverse of [Opaque].
func (s State) Number() int32 { return int32(s.right) }

// Bits returns the state as one number.
func (s State) Bits() uint64 { return uint64(s.left)<<32 | uint64(uint32(s.right)) }

// The caches are direct-mapped: a new entry replaces whatever had its slot.
// They hold values of pure functions, so they never change a result.
const (
	joinBits   = 15
	prefixBits = 13
)

// Joiner joins strings under one model. It is not safe for concurrent use.
type Joiner struct {
	model       *ngram.Model
	longest     ngram.Gram // the first n-gram that is too long to grow as a left side
	firstBigram ngram.Gram
	joins       [1 << joinBits]join
	prefixes    [1 << prefixBits]struct{ gram, prefix ngram.Gram }
	// These are scratch space.
	spelled, across []ngram.Gram
}

// join is what happens where one string's end meets another's left side.
type join struct {
	key     uint64
	logProb float64
	joined  State // each side holds only if it reaches across the join
}

// NewJoiner returns a joiner for a model.
func NewJoiner(model *ngram.Model) *Joiner {
	longest, _ := model.Level(model.Order() - 1)
	_, firstBigram := model.Level(1)
	return &Joiner{model: model, longest: longest, firstBigram: firstBigram}
}

// Begin returns the state of the start of a sentence.
func (j *Joiner) Begin() State { return State{closed, j.model.Begin()} }

// Word returns the state of a word alone, and its log probability there.
func (j *Joiner) Word(w ngram.Word) (State, float64) {
	g := ngram.Unigram(w)
	return State{j.grow(0, g), j.model.Reduce(g)}, float64(j.model.Prob(g))
}

// grow returns an open left side after one more word, which makes it the n-gram g.
func (j *Joiner) grow(left side, g ngram.Gram) side {
	switch {
	case !j.model.ExtendsLeft(g):
		return left | closed
	case g >= j.longest:
		return sideOf(g) | closed
	}
	return sideOf(g)
}

// Join returns the state of a followed by b, and by how much the log probability
// of the whole exceeds the sum of those of the parts.
func (j *Joiner) Join(a, b State) (State, float64) {
	if a.left == 0 {
		return b, 0
	}
	if b.left == 0 {
		return a, 0
	}
	end := a.left
	if end&closed != 0 {
		end = sideOf(a.right) | closed
	}
	key := uint64(end)<<32 | uint64(b.left)
	entry := &j.joins[key*0x9E3779B97F4A7C15>>(64-joinBits)]
	if entry.key != key {
		entry.key = key
		entry.joined, entry.logProb = j.cross(end, b.left)
	}
	joined := entry.joined
	if a.left&closed != 0 {
		joined.left = a.left
	}
	if b.left&closed != 0 {
		joined.right = b.right
	}
	return joined, entry.logProb
}

// cross scores the words of a left side again, after the end of another string.
// That end is the string's right state if it is closed, or else all its words.
//
// Each word has an n-gram already, which reaches back to the start of its string.
// The n-gram grows to the left for as long as the model has it. Once one fails to
// reach into the other string, no later one can, and the rest stays as it was.
func (j *Joiner) cross(end, start side) (State, float64) {
	m, left, gain := j.model, end, 0.0
	// across holds the suffixes of the history that reach into the first string,
	// from the shortest up.
	across := j.across[:0]
	for g := end.gram(); g != ngram.Root; g = m.Suffix(g) {
		across = append(across, g)
	}
	slices.Reverse(across)
	j.across = across

	for _, own := range slices.Backward(j.spell(start.gram())) {
		if len(across) == 0 {
			left |= closed
			break
		}
		matched, reach := own, 0
		for ; reach < len(across); reach++ {
			longer, found := m.Extend(across[reach], matched)
			if !found {
				break
			}
			matched, across[reach] = longer, longer
		}
		// The sum is made as [ngram.Model.Match] makes it, so that it rounds alike.
		var paid float32
		for _, context := range slices.Backward(across[reach:]) {
			paid += m.Backoff(context)
		}
		gain += float64(paid+m.Prob(matched)) - float64(m.Prob(own))

		if left&closed == 0 && reach == len(across) {
			left = j.grow(left, matched)
		} else {
			left |= closed
		}
		across = across[:reach]
	}

	if start&closed == 0 {
		last := start.gram()
		if len(across) > 0 {
			last = across[len(across)-1]
		}
		return State{left, m.Reduce(last)}, gain
	}
	// The word after a closed side backs off from every context that reaches
	// into the first string.
	for _, context := range slices.Backward(across) {
		gain += float64(m.Backoff(context))
	}
	return State{left: left | closed}, gain
}

// spell returns g and its prefixes but the root, longest first.
func (j *Joiner) spell(g ngram.Gram) []ngram.Gram {
	j.spelled = j.spelled[:0]
	for g != ngram.Root {
		j.spelled = append(j.spelled, g)
		if g < j.firstBigram {
			break
		}
		entry := &j.prefixes[g&(1<<prefixBits-1)]
		if entry.gram != g {
			entry.gram, entry.prefix = g, j.model.Prefix(g)
		}
		g = entry.prefix
	}
	return j.spelled
}

// Finish returns what the start and the end of a sentence add to the log
// probability of the string between them.
func (j *Joiner) Finish(s State) float64 {
	s, start := j.Join(j.Begin(), s)
	end, _ := j.model.Score(s.right, ngram.EndSentence)
	return start + float64(end)
}
