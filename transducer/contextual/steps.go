package contextual

import (
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// stepScorer holds a prediction against the steps of one chart.
type stepScorer struct {
	*prediction
	divider *divider

	// These describe the edge in hand.
	edge     rtg.EdgeID
	division *division
	// untouched holds its own words as a rule finds them.
	untouched []ownWord
	// These describe the rule in hand. Places holds the place of each unit in its
	// yield, or -1, and own goes by the edge's own words.
	places []int32
	own    []ownWord
}

// ownWord is what a rule has done so far with one of its source words.
type ownWord struct {
	*sourceWord
	// likeliest is the probability of its likeliest outcome in the rule, which may
	// be no word, and likeliestLog its [logOf].
	likeliest, likeliestLog float32
	trace                   float32
	copied                  bool
}

func (m *Model) newStepScorer(c *transducer.Chart) *stepScorer {
	p := m.predict(c)
	return &stepScorer{prediction: p, divider: newDivider(c.Forest(), len(p.source), p.orders), edge: -1}
}

// start readies the scorer for a rule of an edge.
func (s *stepScorer) start(e rtg.EdgeID) {
	if e != s.edge {
		s.edge = e
		s.take(s.divider.divisionOf(e))
	}
	copy(s.own, s.untouched)
	for unit := range s.places {
		s.places[unit] = -1
	}
}

// take readies the scorer for the rules of a division.
func (s *stepScorer) take(d *division) {
	s.division, s.untouched = d, s.untouched[:0]
	for _, i := range d.own {
		w := &s.source[i]
		s.untouched = append(s.untouched, ownWord{sourceWord: w, likeliest: w.untranslated, likeliestLog: w.untranslatedLog})
	}
	s.own = slices.Grow(s.own[:0], len(d.own))[:len(d.own)]
	s.places = slices.Grow(s.places[:0], d.tails+len(d.own))[:d.tails+len(d.own)]
}

func (s *stepScorer) evaluate(step kbest.Step) (values [numValues]float32) {
	s.start(step.Edge)
	wordless := true
	for place, token := range s.chart.Yield(step.Choice) {
		if token >= 0 {
			s.addTargetWord(s.target(token), int32(place), &values)
			wordless = false
		} else if token != transducer.Break {
			tail, _ := token.Frontier()
			s.places[tail] = int32(place)
		}
	}
	for i := range s.own {
		w := &s.own[i]
		values[sourceValue] += w.likeliestLog
		missing := w.missing(wordless)
		values[droppedValue] += float32(w.need * missing)
		values[lostValue] += w.uncopied() + float32(w.guard*missing)
	}
	for i := range s.division.orders {
		o := &s.division.orders[i]
		values[orderValues+int(o.kinship)] += o.given(s.places[o.left], s.places[o.right])
	}
	return values
}

// missing returns how surely a word has no trace in a rule. Any target word may be
// the trace of an unknown one.
func (w *ownWord) missing(wordless bool) float32 {
	if w.copied || !w.known && !wordless {
		return 0
	}
	return 1 - w.trace
}

// uncopied returns how surely a word should have been copied, and was not. A name may
// be translated in a way that the corpus has shown, but a number may not: its links
// are too often wrong.
func (w *ownWord) uncopied() float32 {
	switch {
	case w.copied:
		return 0
	case w.isNumber:
		return w.literalness
	}
	return float32(w.literalness * (1 - w.trace))
}

// uncopied returns how surely a target word is a number or a name that came from nowhere.
func (e *explanation) uncopied(w *targetWord) float32 {
	if e.copied {
		return 0
	}
	return float32(w.literalness * (1 - e.spelledOut))
}

// explanation is how well the source words under an edge account for a target word.
type explanation struct {
	// likeliest is its likeliest cause under the edge, even in a tail.
	likeliest *cause
	// trace is how surely it is a trace of one of the edge's own words.
	// Only causes that are no numbers count towards spelledOut, as "fifth" does for "5".
	trace, spelledOut float32
	copied            bool
}

var noCause = cause{log: logOf(0)}

func (s *stepScorer) addTargetWord(w *targetWord, place int32, values *[numValues]float32) {
	e := s.explain(w, place)
	values[targetValue] += e.likeliest.log
	values[hitsValue] += e.likeliest.probability
	if !e.copied {
		values[inventedValue] += float32(w.need * (1 - e.trace))
	}
	values[lostValue] += e.uncopied(w)
}

// explain finds the causes of the target word at a place in the rule, and credits
// them with it. Rules keep no links, so an own word is taken to stand where its
// likeliest target word does.
func (s *stepScorer) explain(w *targetWord, place int32) explanation {
	if w.division != s.division {
		w.sortCauses(s.division)
	}
	e := explanation{likeliest: w.likeliest}
	for _, c := range w.ownCauses {
		own := &s.own[c.own]
		own.trace, e.trace = max(own.trace, c.trace), max(e.trace, c.trace)
		if !own.isNumber {
			e.spelledOut = max(e.spelledOut, c.trace)
		}
		if c.probability > own.likeliest {
			own.likeliest, own.likeliestLog, s.places[s.division.tails+c.own] = c.probability, c.log, place
		}
	}
	for i := range s.own {
		own := &s.own[i]
		if w.literal != 0 && w.literal == own.literal && !own.copied {
			own.copied, e.copied = true, true
			break
		}
		if !own.known {
			e.trace = 1
		}
	}
	return e
}

// ownCause is a cause in one of an edge's own words, by its number among them.
type ownCause struct {
	*cause
	own int
}

// sortCauses finds the causes of a word that lie under a division.
func (w *targetWord) sortCauses(d *division) {
	w.division, w.likeliest, w.ownCauses = d, &noCause, w.ownCauses[:0]
	for i := range w.causes {
		c := &w.causes[i]
		if c.position >= d.first+int32(len(d.unitOf)) {
			break // They are in the order of their positions.
		}
		unit := int(d.unitAt(c.position))
		if unit != outside && c.probability > w.likeliest.probability {
			w.likeliest = c
		}
		if unit >= d.tails {
			w.ownCauses = append(w.ownCauses, ownCause{c, unit - d.tails})
		}
	}
}
