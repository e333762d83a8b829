package rerank

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/transducer"
)

// gramTracker computes a language model bottom-up in the textbook way (Chiang 2007,
// section 5.3.1), for forcing. A word is scored as soon as its whole history is
// known. So the state of a component is its first words, which are not yet scored,
// and its last words, which are the history of what follows.
type gramTracker struct {
	feature *LanguageModel
	chart   *transducer.Chart
	history int // the words that an n-gram has before its last

	states [][]stretch // per state, its components
	known  map[string]State
}

// stretch is the ends of a string of words. Of a string that is shorter than a
// history, both ends are the whole.
type stretch struct{ first, last []ngram.Word }

func newGramTracker(lm *LanguageModel, c *transducer.Chart) *gramTracker {
	return &gramTracker{feature: lm, chart: c, history: lm.model.Order() - 1, known: map[string]State{}}
}

func (t *gramTracker) Step(step kbest.Step, tails []State, values []float64) State {
	components := make([]stretch, 1)
	for _, token := range t.chart.Yield(step.Choice) {
		current := &components[len(components)-1]
		switch {
		case token == transducer.Break:
			components = append(components, stretch{})
		case token >= 0:
			word := t.feature.Word(t.chart, token)
			values[0] += t.add(current, word)
			if word == ngram.Unknown {
				values[1]++
			}
		default:
			tail, part := token.Frontier()
			next := t.states[tails[tail]][part]
			for _, word := range next.first {
				values[0] += t.add(current, word)
			}
			if len(next.first) == t.history {
				current.last = next.last
			}
		}
	}
	return t.number(components)
}

// add appends a word, and returns its log probability if its history is complete.
func (t *gramTracker) add(s *stretch, word ngram.Word) (logProb float64) {
	if len(s.first) < t.history {
		s.first = append(s.first, word)
	} else {
		logProb = t.score(t.after(ngram.Root, s.last), word)
	}
	s.last = append(slices.Clone(s.last), word)
	s.last = s.last[max(len(s.last)-t.history, 0):]
	return logProb
}

// Final scores the first words after the start of the sentence, and its end.
func (t *gramTracker) Final(root State, values []float64) {
	whole, state := t.states[root][0], t.feature.model.Begin()
	for _, word := range whole.first {
		var logProb float32
		logProb, state = t.feature.model.Score(state, word)
		values[0] += float64(logProb)
	}
	if len(whole.first) == t.history {
		state = t.after(ngram.Root, whole.last)
	}
	values[0] += t.score(state, ngram.EndSentence)
}

func (t *gramTracker) after(state ngram.State, words []ngram.Word) ngram.State {
	for _, word := range words {
		_, state = t.feature.model.Score(state, word)
	}
	return state
}

func (t *gramTracker) score(state ngram.State, word ngram.Word) float64 {
	logProb, _ := t.feature.model.Score(state, word)
	return float64(logProb)
}

func (t *gramTracker) number(components []stretch) State {
	var key []byte
	for _, s := range components {
		key = append(key, byte(len(s.first)))
		key = append(append(key, blob.Bytes(s.first)...), blob.Bytes(s.last)...)
	}
	state, known := t.known[string(key)]
	if !known {
		state = State(len(t.states))
		t.known[string(key)], t.states = state, append(t.states, components)
	}
	return state
}
