package search

import (
	"math"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/transducer"
)

const (
	// oracleBeam and oraclePool bound each search for an oracle, and its list.
	oracleBeam = 50
	oraclePool = 20
	// oracleWeight makes linear BLEU so heavy that the model only breaks ties.
	oracleWeight = 1e4
)

// wordCosts are the prices of a word, where one that matches at all orders gains 1.
// The price that gives the right length depends on how much can be matched.
var wordCosts = []float64{0.05, 0.25, 0.6}

// Oracle returns distinct translations of a chart that come close to a reference,
// from the highest sentence BLEU down, and scored with the features.
//
// A reference that the chart holds is found. Otherwise it is approximate. BLEU
// is not a sum over steps, so cube pruning looks for the best under linear BLEU
// (Tromble, Kumar, Och and Macherey 2008), which neither clips counts nor knows
// the reference's length, and only those are compared.
func Oracle(c *transducer.Chart, features []rerank.Feature, reference []string) []*transducer.Translation {
	if c.Forest().Empty() {
		return nil
	}
	words := tokensOf(c, reference)
	counts := map[gram]float64{}
	countGrams(counts, words, 1)
	p := newProblem(c, nil, Options{K: oraclePool, Beam: oracleBeam, Repeats: rerank.Drop})
	var list []*transducer.Translation
	// Forcing may give up on a huge forest, which leaves the approximation.
	if forced, err := c.Force(reference, 1); err == nil {
		list = forced.Best
	}
	for _, cost := range wordCosts {
		p.stateful = []rerank.Stateful{&linearBLEU{counts, cost, oracleWeight * p.size()}}
		list = append(list, cubeSearch(p).Translations...)
	}
	for _, t := range list {
		rerank.Rescore(t, features...)
	}
	list = p.withoutRepeats(list)
	SortByBLEU(list, reference)
	return list
}

// SortByBLEU sorts translations of one chart from the highest sentence BLEU down,
// keeping ties as they are. The first is then the oracle of the list.
func SortByBLEU(list []*transducer.Translation, reference []string) {
	if len(list) == 0 {
		return
	}
	want := metric.NewReference(numbers(tokensOf(list[0].Chart, reference)))
	sortByGain(list, func(t *transducer.Translation) float64 { return want.Stats(numbers(forms(t))).SentenceScore() })
}

// tokensOf returns a chart's tokens for some words, with holes for those it lacks.
func tokensOf(c *transducer.Chart, words []string) []transducer.Token {
	tokens := make([]transducer.Token, len(words))
	for i, word := range words {
		var known bool
		tokens[i], known = c.Find(word)
		if !known {
			tokens[i] = hole
		}
	}
	return tokens
}

func numbers(words []transducer.Token) []int32 {
	ids := make([]int32, len(words))
	for i, w := range words {
		ids[i] = int32(w)
	}
	return ids
}

// linearBLEU is a gain for each n-gram that the reference has, less a cost for
// each word. No scorer knows it, so it brings its own weight.
type linearBLEU struct {
	reference        map[gram]float64
	wordCost, weight float64
}

func (l *linearBLEU) Names() []string { return []string{""} }

func (l *linearBLEU) Evaluate(t *transducer.Translation, values []float64) {
	rerank.Replay(l.Track(t.Chart), t, values)
}

func (l *linearBLEU) Track(c *transducer.Chart) rerank.Tracker {
	t := &matchTracker{chart: c, states: map[string]rerank.State{}}
	t.word = func(w transducer.Token) transducer.Token {
		t.gain -= l.wordCost
		w = c.Form(w)
		if l.reference[gram{w, hole, hole, hole}] == 0 {
			return hole
		}
		return w
	}
	t.visit = func(g gram) {
		if l.reference[g] > 0 {
			t.gain += 1.0 / metric.BLEUOrder
		}
	}
	return t
}

// matchTracker tracks [linearBLEU]. Its states are outlines.
type matchTracker struct {
	splicer
	chart    *transducer.Chart
	outlines []outline
	states   map[string]rerank.State
	gain     float64
	tails    []outline
	scratch  outline
}

func (t *matchTracker) Step(step kbest.Step, tails []rerank.State, values []float64) rerank.State {
	t.tails, t.gain = t.tails[:0], 0
	for _, state := range tails {
		t.tails = append(t.tails, t.outlines[state])
	}
	t.scratch = t.splice(t.scratch[:0], t.chart.Yield(step.Choice), t.tails)
	values[0] += t.gain
	key := blob.Bytes(t.scratch)
	state, known := t.states[string(key)]
	if !known {
		state = rerank.State(len(t.outlines))
		t.states[string(key)], t.outlines = state, append(t.outlines, append(outline(nil), t.scratch...))
	}
	return state
}

func (t *matchTracker) Final(rerank.State, []float64)           {}
func (t *matchTracker) StepBound(kbest.Step, []float64) float64 { return math.Inf(1) }
func (t *matchTracker) FinalBound([]float64) float64            { return 0 }
