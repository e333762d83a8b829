package exact

import (
	"math"
	"math/bits"
	"slices"

	"github.com/coppice-mt/coppice/rerank/ngram"
)

// context is a state of all the language models at once: what is known of the
// words that came before.
type context = int32

// unknownContext is the context in which nothing is known.
const unknownContext context = 0

// automaton is the product of the max-backoff models, built as far as it is used.
// It scores words in contexts. No score is below the true one, and learning more
// of a history never raises a score.
//
// The contexts form a tree. Its root is unknownContext, and the parent of a
// context knows one word less.
type automaton struct {
	models []weightedModel
	meter  *meter

	ids     tuples
	states  []modelState // for each context, its state in each model
	parents []context    // for each context, its parent, or none if not yet asked for

	scratch []modelState
}

type weightedModel struct {
	matcher
	weight   float64 // without its sign
	spelling []ngram.Word
}

func newAutomaton(p *Problem, g *grammar, m *meter) *automaton {
	a := &automaton{meter: m}
	cacheBits := min(bits.Len(uint(len(g.rules)))+cacheBitsPerRule, mostCacheBits)
	for i, model := range p.Models {
		bounded := maxBackoffOf(p.Chart.Scorer().Model(), model)
		a.models = append(a.models, weightedModel{newMatcher(bounded, m, cacheBits), math.Abs(model.Weight), g.spellings[i]})
		a.scratch = append(a.scratch, bounded.endingIn(ngram.Root))
	}
	a.intern(a.scratch) // the first context is unknownContext
	return a
}

// The matchers' caches grow with the grammar, up to about the size of a processor's own.
const cacheBitsPerRule, mostCacheBits = 2, 14

func (a *automaton) numContexts() int { return len(a.parents) }

func (a *automaton) statesOf(c context) []modelState {
	return a.states[int(c)*len(a.models):][:len(a.models)]
}

func (a *automaton) intern(states []modelState) context {
	a.meter.work += cacheWork
	c, isNew := a.ids.intern(states)
	if isNew {
		a.states = append(a.states, states...)
		a.parents = append(a.parents, none)
		a.meter.bytes += contextBytes
	}
	return c
}

// isOpen reports whether unknown words may still matter in a context.
func (a *automaton) isOpen(c context) bool { return slices.ContainsFunc(a.statesOf(c), isOpen) }

// isSensitive reports whether a word is so in some model; see [matcher.next].
func (a *automaton) isSensitive(c context, w word) bool {
	for i, state := range a.statesOf(c) {
		m := &a.models[i]
		if _, _, sensitive := m.next(state, m.spelling[w]); sensitive {
			return true
		}
	}
	return false
}

// read returns the score of some words in a context, and the context after them.
func (a *automaton) read(from context, words []word) (score float64, to context) {
	if len(words) == 0 {
		return 0, from
	}
	score = a.score(from, words)
	if words[len(words)-1] == endSentence {
		return score, unknownContext // nothing follows, so nothing need be known
	}
	return score, a.intern(a.scratch)
}

// score returns the score of some words in a context. It leaves the state of each
// model after them in scratch.
func (a *automaton) score(from context, words []word) (score float64) {
	for i, state := range a.statesOf(from) {
		m, sum := &a.models[i], 0.0
		for _, w := range words {
			if w == beginSentence {
				state = closedState(m.Begin())
				continue
			}
			var wordScore float64
			wordScore, state, _ = m.next(state, m.spelling[w])
			sum += wordScore
		}
		score += float64(m.weight * sum)
		a.scratch[i] = state
	}
	return score
}

// parent returns the context that knows one word less than c, which must not be
// unknownContext. Only the models that look furthest back forget anything.
func (a *automaton) parent(c context) context {
	if a.parents[c] == none {
		depth := 0
		for i, state := range a.statesOf(c) {
			depth = max(depth, a.models[i].depth(state))
		}
		for i, state := range a.statesOf(c) {
			if a.models[i].depth(state) == depth {
				state = a.models[i].forget(state)
			}
			a.scratch[i] = state
		}
		parent := a.intern(a.scratch)
		a.parents[c] = parent
		a.meter.work += lookupWork
	}
	return a.parents[c]
}
