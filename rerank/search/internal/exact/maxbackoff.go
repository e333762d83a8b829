package exact

import (
	"math"
	"sync"

	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/transducer"
)

// maxBackoff is an n-gram model that can also score a word whose history is only
// partly known. It gives the word the best score that any history with the known
// ending could give it. These are the max-backoff models of Aziz, Dymetman and
// Venkatapathy (2013).
//
// Scores are log probabilities times the sign of the model's weight, so the best
// score is the highest whatever that sign is.
type maxBackoff struct {
	*ngram.Model
	sign float32

	// bestScore holds, for each n-gram below the top order, the most that its last
	// word can score after any history that ends in its other words.
	bestScore []float32
	// bestBackoff holds, for each such n-gram, the most that the back-off weights
	// of longer contexts that end in it can add up to. It is 0 in most models.
	bestBackoff []float32
	// firstFullContext is the first n-gram of one word less than the top order.
	firstFullContext ngram.Gram
}

// modelState is what one model knows of a history: an n-gram in which it ends, and
// whether the state is open. In an open state the words before that n-gram are
// unknown, and may matter. In a closed state they cannot, so scores are true.
type modelState = int32

const openBit = 1

func closedState(g ngram.Gram) modelState { return modelState(g) << 1 }
func gramOf(s modelState) ngram.Gram      { return ngram.Gram(uint32(s) >> 1) }
func isOpen(s modelState) bool            { return s&openBit != 0 }

// roundingMargin is added to each score in an open state. The model adds its
// weights in single precision and in another order than the bounds do.
const roundingMargin = 1e-4

// maxBackoffOf returns the max-backoff form of a model. It takes a pass over all
// n-grams to make, so it is kept with the rules, for all their sentences.
func maxBackoffOf(rules *transducer.Model, m Model) *maxBackoff {
	type key struct {
		model *ngram.Model
		sign  float32
	}
	type cache struct{ sync.Map }
	k := key{m.Model(), float32(math.Copysign(1, m.Weight))}
	known := transducer.Derived(rules, func(*transducer.Model) *cache { return new(cache) })
	get, _ := known.LoadOrStore(k, sync.OnceValue(func() *maxBackoff { return newMaxBackoff(k.model, k.sign) }))
	return get.(func() *maxBackoff)()
}

func newMaxBackoff(model *ngram.Model, sign float32) *maxBackoff {
	firstFullContext, contexts := model.Level(model.Order() - 1)
	m := &maxBackoff{
		Model: model, sign: sign, firstFullContext: firstFullContext,
		bestScore: make([]float32, contexts), bestBackoff: make([]float32, contexts),
	}
	for g := range m.bestScore {
		m.bestScore[g] = float32(impossible)
	}
	// Longer n-grams have higher numbers, so going down the numbers finishes each
	// n-gram before it passes its values on to its suffix.
	for context := contexts - 1; context >= ngram.Root; context-- {
		for g, end := m.Children(context); g < end; g++ {
			score := sign*m.Prob(g) + m.bestBackoff[context]
			if g < contexts {
				score = max(score, m.bestScore[g])
				m.bestScore[g] = score
			}
			suffix := m.Suffix(g)
			m.bestScore[suffix] = max(m.bestScore[suffix], score)
		}
		if context != ngram.Root {
			suffix := m.Suffix(context)
			m.bestBackoff[suffix] = max(m.bestBackoff[suffix], sign*m.Backoff(context)+m.bestBackoff[context])
		}
	}
	return m
}

// mayExtend reports whether the words before g can change what follows g.
func (m *maxBackoff) mayExtend(g ngram.Gram) bool { return g < m.firstFullContext && m.ExtendsLeft(g) }

// endingIn returns the state of a history of which only the ending g is known.
func (m *maxBackoff) endingIn(g ngram.Gram) modelState {
	if m.mayExtend(g) {
		return closedState(g) | openBit
	}
	return closedState(m.Reduce(g))
}

// depth returns how many words of a history it takes to know that it has state s.
func (m *maxBackoff) depth(s modelState) int {
	g := gramOf(s)
	if !isOpen(s) && m.mayExtend(g) {
		return m.Len(g) + 1 // one more word showed that g goes no further
	}
	return m.Len(g)
}

// forget returns the state that knows one word less. The depth of s is not 0.
func (m *maxBackoff) forget(s modelState) modelState {
	g := gramOf(s)
	if isOpen(s) || !m.mayExtend(g) {
		g = m.Suffix(g)
	}
	return closedState(g) | openBit
}
