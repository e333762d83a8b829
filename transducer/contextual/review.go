package contextual

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer"
)

// Review says which words of a translation a reader should check. It looks at the
// sentence as a whole, so a word that one rule drops and another supplies is no fault.
type Review struct {
	// Source holds the words of the input.
	Source []string
	// Unknown lists the positions of the source words that the corpus lacks, and
	// Dropped those that nearly always leave a trace, but have none here.
	Unknown, Dropped []int
	// Doubtful lists the positions of the target words that have no cause, or that
	// the word model finds unlikely.
	Doubtful []int
	// Probabilities holds that of each target word under its likeliest cause. A word
	// that is copied has at least the share of cases in which such words are.
	Probabilities []float64
}

const (
	// notable is the cost from which a missing trace or cause is marked.
	notable = 0.4
	// unlikely is the probability under which a target word is marked.
	unlikely = 0.1
)

// KnowsAdequacy reports whether the model can tell dropped and invented words. One
// that was read from a file of version 1 cannot.
func (m *Model) KnowsAdequacy() bool { return m.adequacy != nil }

// Reviewer returns the function that reviews the translations of one chart. One
// goroutine may call it at a time.
func (m *Model) Reviewer(c *transducer.Chart) func(words []transducer.Token) Review {
	if c.Forest().Empty() {
		return func([]transducer.Token) Review { return Review{} }
	}
	// The whole sentence is taken as one rule that has no frontiers.
	s, whole := &stepScorer{prediction: m.predict(c)}, new(division)
	for i := range int32(len(s.source)) {
		whole.own = append(whole.own, i)
	}
	whole.unitOf = whole.own
	s.take(whole)
	return s.review
}

func (s *stepScorer) review(words []transducer.Token) Review {
	s.start(s.edge)
	r := Review{Source: slices.Clone(s.forms)}
	for j, token := range words {
		w := s.target(token)
		e := s.explain(w, int32(j))
		p := e.likeliest.probability
		if e.copied {
			p = max(p, w.copyRate)
		}
		if p < unlikely || !e.copied && w.need*(1-e.trace) > notable || e.uncopied(w) > notable {
			r.Doubtful = append(r.Doubtful, j)
		}
		r.Probabilities = append(r.Probabilities, float64(p))
	}
	for i := range s.own {
		w := &s.own[i]
		missing := w.missing(len(words) == 0)
		if !w.known {
			r.Unknown = append(r.Unknown, i)
		}
		if max(w.need, w.guard)*missing > notable || w.uncopied() > notable {
			r.Dropped = append(r.Dropped, i)
		}
	}
	return r
}
