package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rerank/search/internal/boundary"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// maxSymbols bounds the rules that a scoring keeps from one sentence to the next.
const maxSymbols = 1 << 19

// scoring applies the inner features to one step at a time. It first prepares
// each rule, by scoring its runs of words once and for all; what is left for
// the search is to join those runs with the strings of the tails.
//
// The state of a partial derivation is a row of boundary states: one for each
// tracker, and then for each target component one for each language model.
type scoring struct {
	chart    *transducer.Chart
	models   []weightedModel
	trackers []weightedTracker
	// scale is about how much the score changes when the features change by one.
	scale float64

	edges []span // per edge, its rules

	// These serve all sentences, as long as weights and models stay the same.
	scorer    *transducer.Scorer
	groups    map[int32]span
	rules     []rule
	symbols   []symbol
	runs      []boundary.State // per run of words, its state in each model
	runValues []runValue       // and its values there

	tailRows   []int32 // where the rows of a step's tails start
	tailStates []rerank.State
}

type span struct{ first, end int32 }

type weightedModel struct {
	*boundary.Joiner
	feature         *rerank.LanguageModel
	weight, unknown float64
}

type weightedTracker struct {
	rerank.Tracker
	weights, values []float64
	stateless       bool
}

// isStateless reports whether a feature's values depend on the step alone.
func isStateless(f rerank.Stateful) bool {
	s, ok := f.(interface{ Stateless() bool })
	return ok && s.Stateless()
}

// rule is a prepared rule. Its score includes the models' scores of its runs, but
// not the chart's local features, which differ from edge to edge.
type rule struct {
	score   float64
	id      transducer.RuleID
	symbols span
	joins   int32 // places where two symbols meet
}

type runValue struct{ logProb, unknowns float64 }

// symbol is an element of a rule's yield: a component of a tail, a run of words, or the end of a component.
type symbol struct {
	tail int32 // or one of the constants below
	at   int32 // the place of its states in runs, or among the components of a row
	// meets says that another symbol precedes it in its component, and opens that
	// it is the first symbol of its tail.
	meets, opens bool
	// opensInner says that it opens a tail other than the first or the last, where
	// the partial cells of a rule with many tails would multiply without end.
	opensInner bool
}

const (
	wordRun      = -1
	componentEnd = -2
)

// reset prepares the rules of a chart.
func (s *scoring) reset(p *problem) {
	s.chart = p.chart
	sameModels := slices.EqualFunc(s.models, p.models, func(m weightedModel, lm *rerank.LanguageModel) bool { return m.feature == lm })
	if !sameModels {
		s.models = s.models[:0]
		for _, lm := range p.models {
			s.models = append(s.models, weightedModel{Joiner: boundary.NewJoiner(lm.Model()), feature: lm})
		}
	}
	if !sameModels || s.scorer != p.chart.Scorer() || len(s.symbols) > maxSymbols {
		s.scorer = p.chart.Scorer()
		s.groups = map[int32]span{}
		s.rules = s.rules[:0]
		s.symbols = s.symbols[:0]
		s.runs = s.runs[:0]
		s.runValues = s.runValues[:0]
	}
	s.weigh(p)
	s.edges = s.edges[:0]
	for e, w := range p.chart.RuleWeights() {
		s.edges = append(s.edges, s.rulesOf(p.chart.Forest().Edge(rtg.EdgeID(e)), w.Choices))
	}
}

func (s *scoring) weigh(p *problem) {
	s.scale = 0
	for i := range s.models {
		m := &s.models[i]
		weights := p.weights(m.feature)
		m.weight, m.unknown = weights[0], weights[1]
		s.scale += math.Abs(m.weight)
	}
	s.trackers = s.trackers[:0]
	for _, f := range p.stateful {
		weights := p.weights(f)
		s.trackers = append(s.trackers, weightedTracker{f.Track(p.chart), weights, make([]float64, len(weights)), isStateless(f)})
		if isStateless(f) {
			continue // it is known before any tail is chosen, as the rule's own score is
		}
		for _, w := range weights {
			s.scale += math.Abs(w)
		}
	}
}

// rulesOf returns the prepared rules of an edge, from the best down.
func (s *scoring) rulesOf(edge forest.Edge, choices []kbest.Choice) span {
	shared := edge.Step == 0 && edge.Group != forest.NoGroup && !s.chart.IsScored()
	if shared {
		if known, ok := s.groups[edge.Group]; ok {
			return known
		}
	}
	first := len(s.rules)
	for _, choice := range choices {
		s.rules = append(s.rules, s.prepare(choice))
	}
	slices.SortStableFunc(s.rules[first:], func(a, b rule) int { return cmp.Compare(b.score, a.score) })
	rules := span{int32(first), int32(len(s.rules))}
	if shared {
		s.groups[edge.Group] = rules
	}
	return rules
}

func (s *scoring) prepare(choice kbest.Choice) rule {
	r := rule{score: choice.Score, id: choice.ID, symbols: span{first: int32(len(s.symbols))}}
	inRun := false
	for _, token := range s.chart.Yield(choice.ID) {
		switch {
		case token == transducer.Break:
			s.symbols = append(s.symbols, symbol{tail: componentEnd})
		case token < transducer.Break:
			tail, part := token.Frontier()
			s.symbols = append(s.symbols, symbol{tail: int32(tail), at: int32(part * len(s.models))})
		default:
			if !inRun {
				s.symbols = append(s.symbols, symbol{tail: wordRun, at: int32(len(s.runs))})
				s.runs = append(s.runs, make([]boundary.State, len(s.models))...)
				s.runValues = append(s.runValues, make([]runValue, len(s.models))...)
			}
			r.score += s.extendRun(token)
		}
		inRun = token >= 0
	}
	s.symbols = append(s.symbols, symbol{tail: componentEnd})
	r.symbols.end = int32(len(s.symbols))
	r.joins = markSymbols(s.symbols[r.symbols.first:])
	return r
}

// markSymbols sets the flags of a rule's symbols, and counts their joins.
func markSymbols(symbols []symbol) (joins int32) {
	opened, last := 0, 0
	for i := range symbols {
		p := &symbols[i]
		p.opens = p.tail >= 0 && !slices.ContainsFunc(symbols[:i], func(q symbol) bool { return q.tail == p.tail })
		if p.opens {
			symbols[last].opensInner = opened > 1
			opened, last = opened+1, i
		}
		p.meets = i > 0 && p.tail != componentEnd && symbols[i-1].tail != componentEnd
		if p.meets {
			joins++
		}
	}
	return joins
}

// extendRun adds a word to the last run, and returns what that scores.
func (s *scoring) extendRun(token transducer.Token) (score float64) {
	at := len(s.runs) - len(s.models)
	states, values := s.runs[at:], s.runValues[at:]
	for i := range s.models {
		m := &s.models[i]
		word := m.feature.Word(s.chart, token)
		alone, logProb := m.Word(word)
		joined, gain := m.Join(states[i], alone)
		states[i] = joined
		values[i].logProb += logProb + gain
		score += float64(m.weight * (logProb + gain))
		if word == ngram.Unknown {
			values[i].unknowns++
			score += m.unknown
		}
	}
	return score
}

func (s *scoring) symbolsOf(r *rule) []symbol { return s.symbols[r.symbols.first:r.symbols.end] }

// valuesOfRuns returns the values of a rule's runs of words in one model.
func (s *scoring) valuesOfRuns(r *rule, model int) (sum runValue) {
	for _, p := range s.symbolsOf(r) {
		if p.tail == wordRun {
			sum.logProb += s.runValues[int(p.at)+model].logProb
			sum.unknowns += s.runValues[int(p.at)+model].unknowns
		}
	}
	return sum
}

// rowWidth returns the length of the rows of a node.
func (s *scoring) rowWidth(n rtg.NodeID) int {
	return len(s.trackers) + s.chart.State(n).Rank*len(s.models)
}

// apply fills in the row of a rule over tails whose rows start at the given
// places in states. It returns what the step scores beyond its edge and rule.
func (s *scoring) apply(row []boundary.State, e rtg.EdgeID, r *rule, states []boundary.State, tails []int32) (score float64) {
	symbols := s.symbolsOf(r)
	score = s.chart.LocalScore(kbest.Step{Edge: e, Choice: r.id})
	for i := range s.models {
		score += float64(s.models[i].weight * s.join(i, row, symbols, states, tails))
	}
	for i := range s.trackers {
		s.track(i, row, kbest.Step{Edge: e, Choice: r.id}, states, tails)
		score += s.trackers[i].score()
	}
	return score
}

// track is apply for tracker i alone, which is left holding the values.
func (s *scoring) track(i int, row []boundary.State, step kbest.Step, states []boundary.State, tails []int32) {
	t := &s.trackers[i]
	s.tailStates = s.tailStates[:0]
	for _, at := range tails {
		s.tailStates = append(s.tailStates, rerank.State(states[int(at)+i].Number()))
	}
	clear(t.values)
	row[i] = boundary.Opaque(int32(t.Step(step, s.tailStates, t.values)))
}

// join is apply for model i alone, and unweighted.
func (s *scoring) join(i int, row []boundary.State, symbols []symbol, states []boundary.State, tails []int32) (logProb float64) {
	joiner := s.models[i].Joiner
	column := len(s.trackers) + i
	var sofar boundary.State
	out := column
	for _, p := range symbols {
		var next boundary.State
		switch p.tail {
		case componentEnd:
			row[out], sofar = sofar, boundary.State{}
			out += len(s.models)
			continue
		case wordRun:
			next = s.runs[int(p.at)+i]
		default:
			next = states[int(tails[p.tail]+p.at)+column]
		}
		if sofar == (boundary.State{}) {
			sofar = next
			continue
		}
		var gain float64
		sofar, gain = joiner.Join(sofar, next)
		logProb += gain
	}
	return logProb
}

// finish returns what is still owed for a row at the root.
func (s *scoring) finish(row []boundary.State) (score float64) {
	for i := range s.models {
		score += float64(s.models[i].weight * s.models[i].Finish(row[len(s.trackers)+i]))
	}
	return score + s.finishTrackers(row)
}

func (s *scoring) finishTrackers(row []boundary.State) (score float64) {
	for i := range s.trackers {
		t := &s.trackers[i]
		clear(t.values)
		t.Final(rerank.State(row[i].Number()), t.values)
		score += t.score()
	}
	return score
}

func (t *weightedTracker) score() (sum float64) {
	for i, w := range t.weights {
		sum += float64(w * t.values[i])
	}
	return sum
}
