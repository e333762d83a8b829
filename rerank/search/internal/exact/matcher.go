package exact

import "github.com/coppice-mt/coppice/rerank/ngram"

// matcher scores words under one max-backoff model, for one search.
//
// A search reads the same words in thousands of contexts that end alike, and its
// time goes on waiting for the model's memory. So the matcher finds the n-gram of
// a word from the shortest context up, and remembers each answer. Most long
// contexts then need no look-up at all, as a shorter one has already failed.
type matcher struct {
	*maxBackoff
	meter *meter
	// The cache is direct-mapped: a new match replaces the one in its slot.
	cache []match
	shift int
}

// match is the longest n-gram that the model has for a word after a context.
type match struct {
	context ngram.Gram
	word    ngram.Word
	// backoffs counts the words at the start of the context that the n-gram lacks.
	backoffs int32
	gram     ngram.Gram
	logProb  float32
	// bestScore is the n-gram's in the max-backoff model.
	bestScore float32
	// after is the state after the word, and afterOpen that if the context was open.
	after, afterOpen modelState
	extendsLeft      bool // the n-gram is the suffix of a longer one
}

func newMatcher(model *maxBackoff, m *meter, cacheBits int) matcher {
	cache := make([]match, 1<<cacheBits)
	for i := range cache {
		cache[i].word = none
	}
	return matcher{maxBackoff: model, meter: m, cache: cache, shift: 64 - cacheBits}
}

// next returns the score of a word in a state, and the state after it. It also
// reports whether the word is sensitive: whether unknown words could change which
// n-gram scores it. If not, they can only add back-off weights, which are the same
// for any word.
func (m *matcher) next(s modelState, w ngram.Word) (score float64, after modelState, sensitive bool) {
	context := gramOf(s)
	found := m.match(context, w)
	if isOpen(s) {
		if found.backoffs == 0 {
			return float64(found.bestScore) + roundingMargin, found.afterOpen, true
		}
		// The model has all suffixes of its n-grams, so no longer one ends in w either.
		score = float64(m.bestBackoff[context]) + roundingMargin
	}
	// These are the very additions of [ngram.Model.Score], so that they round alike.
	var paid float32
	for range found.backoffs {
		paid += m.Backoff(context)
		context = m.Suffix(context)
	}
	return score + float64(m.sign*(paid+found.logProb)), found.after, false
}

// match returns the match of a word. It is valid until the next call.
func (m *matcher) match(context ngram.Gram, w ngram.Word) *match {
	m.meter.work += cacheWork
	slot := &m.cache[hashPair(int32(context), int32(w))>>(m.shift&63)]
	if slot.context != context || slot.word != w {
		*slot = m.lookUp(context, w)
	}
	return slot
}

func (m *matcher) lookUp(context ngram.Gram, w ngram.Word) match {
	if context == ngram.Root {
		return m.describe(context, w, ngram.Unigram(w))
	}
	shorter := *m.match(m.Suffix(context), w)
	if shorter.backoffs == 0 && shorter.extendsLeft {
		m.meter.work += lookupWork
		if g, found := m.Extend(context, shorter.gram); found {
			return m.describe(context, w, g)
		}
	}
	shorter.context = context
	shorter.backoffs++
	return shorter
}

// describe returns the match of a word whose n-gram g has the whole context.
func (m *matcher) describe(context ngram.Gram, w ngram.Word, g ngram.Gram) match {
	m.meter.work += lookupWork
	found := match{context: context, word: w, gram: g, logProb: m.Prob(g), bestScore: m.sign * m.Prob(g), after: closedState(m.Reduce(g))}
	found.afterOpen = found.after
	if int(g) < len(m.bestScore) {
		found.bestScore, found.afterOpen, found.extendsLeft = m.bestScore[g], m.endingIn(g), m.ExtendsLeft(g)
	}
	return found
}
