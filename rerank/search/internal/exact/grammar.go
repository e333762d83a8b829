package exact

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// word numbers the words of one chart from 0. Words that no language model
// tells apart are one word.
type word = int32

// The first two words.
const (
	beginSentence word = iota
	endSentence
)

// token is an element of a rule's yield.
type token struct {
	tail int32 // or isWord
	item int32 // the word, or the component of the tail
}

const isWord = -1

// rule is an edge of the chart with one of its choices.
type rule struct {
	step  kbest.Step
	score float64 // all but the n-gram scores
	tails []rtg.NodeID
	first int32 // its first component, in grammar.components
	rank  int32
}

// grammar is the chart in the form that the search reads. Its last node is a
// goal above the root, whose one rule adds the sentence boundaries.
type grammar struct {
	rules      []rule
	ruleEnd    []int32 // per node
	ranks      []int32 // per node
	tokens     []token
	components []int32 // where each starts in tokens, and where the last ends
	// smallestFirst is another topological order of the nodes.
	smallestFirst []rtg.NodeID

	// spelling gives, for each model, its number for each word.
	spelling [][]ngram.Word
	unknown  []float64 // per word, the weighted counts of unknown words
	tokenIDs table     // a chart's word → word
	prefixes table     // (prefix of a tuple of the models' numbers, next number) → longer prefix
	tupleIDs table     // whole tuple → word
}

func (g *grammar) goal() rtg.NodeID { return rtg.NodeID(len(g.ruleEnd) - 1) }

func (g *grammar) rulesOf(n rtg.NodeID) (first, end int32) {
	if n > 0 {
		first = g.ruleEnd[n-1]
	}
	return first, g.ruleEnd[n]
}

func (g *grammar) rank(n rtg.NodeID) int32 { return g.ranks[n] }

// orderBySize sets smallestFirst. A node's size is that of its largest derivation.
func (g *grammar) orderBySize() {
	g.smallestFirst = g.smallestFirst[:0]
	sizes := make([]int, len(g.ruleEnd))
	for n := range g.goal() + 1 {
		g.smallestFirst = append(g.smallestFirst, n)
		for i, end := g.rulesOf(n); i < end; i++ {
			size := 1
			for _, tail := range g.rules[i].tails {
				size = min(size+sizes[tail], math.MaxInt32)
			}
			sizes[n] = max(sizes[n], size)
		}
	}
	slices.SortStableFunc(g.smallestFirst, func(a, b rtg.NodeID) int { return sizes[a] - sizes[b] })
}

// restrict returns the grammar of the marked rules.
func (g *grammar) restrict(marked []bool) *grammar {
	out := &grammar{ranks: g.ranks, tokens: g.tokens, components: g.components, spelling: g.spelling, unknown: g.unknown, smallestFirst: g.smallestFirst}
	first := int32(0)
	for _, end := range g.ruleEnd {
		for i := first; i < end; i++ {
			if marked[i] {
				out.rules = append(out.rules, g.rules[i])
			}
		}
		first, out.ruleEnd = end, append(out.ruleEnd, int32(len(out.rules)))
	}
	return out
}

func (g *grammar) component(r *rule, part int32) []token {
	return g.tokens[g.components[r.first+part]:g.components[r.first+part+1]]
}

func (g *grammar) read(p *Problem) {
	g.rules, g.ruleEnd, g.tokens, g.components = g.rules[:0], g.ruleEnd[:0], g.tokens[:0], append(g.components[:0], 0)
	g.unknown, g.spelling = append(g.unknown[:0], 0, 0), make([][]ngram.Word, len(p.Models))
	for m := range g.spelling {
		g.spelling[m] = []ngram.Word{ngram.BeginSentence, ngram.EndSentence}
	}
	g.tokenIDs.reset()
	g.prefixes.reset()
	g.tupleIDs.reset()

	graph := p.Chart.Forest().Graph()
	for n := range rtg.NodeID(graph.NumNodes()) {
		for e, end := graph.Edges(n); e < end; e++ {
			w := p.Chart.Weights()[e]
			for _, choice := range w.Choices {
				g.addRule(p, rule{step: kbest.Step{Edge: e, Choice: choice.ID}, score: w.Score + choice.Score, tails: graph.Tails(e)})
			}
		}
		g.ranks = append(g.ranks[:n], int32(p.Chart.State(n).Rank))
		g.ruleEnd = append(g.ruleEnd, int32(len(g.rules)))
	}
	g.rules = append(g.rules, rule{tails: []rtg.NodeID{p.Chart.Forest().Root()}, first: int32(len(g.components) - 1), rank: 1})
	g.ranks = append(g.ranks, 1)
	g.tokens = append(g.tokens, token{isWord, beginSentence}, token{0, 0}, token{isWord, endSentence})
	g.components, g.ruleEnd = append(g.components, int32(len(g.tokens))), append(g.ruleEnd, int32(len(g.rules)))
	g.orderBySize()
}

func (g *grammar) addRule(p *Problem, r rule) {
	r.first, r.rank = int32(len(g.components)-1), 1
	if p.Extra != nil {
		r.score += p.Extra(r.step)
	}
	for _, t := range p.Chart.Yield(r.step.Choice) {
		switch {
		case t >= 0:
			w := g.word(p, t)
			r.score += g.unknown[w]
			g.tokens = append(g.tokens, token{isWord, w})
		case t == transducer.Break:
			r.rank++
			g.components = append(g.components, int32(len(g.tokens)))
		default:
			tail, part := t.Frontier()
			g.tokens = append(g.tokens, token{int32(tail), int32(part)})
		}
	}
	g.components, g.rules = append(g.components, int32(len(g.tokens))), append(g.rules, r)
}

func (g *grammar) word(p *Problem, t transducer.Token) word {
	if w := g.tokenIDs.get(int32(t), 0); w >= 0 {
		return w
	}
	tuple := int32(-1)
	for _, m := range p.Models {
		tuple, _ = g.prefixes.intern(tuple, int32(m.Word(p.Chart, t)))
	}
	w, isNew := g.tupleIDs.intern(tuple, 0)
	w += endSentence + 1
	if isNew {
		g.unknown = append(g.unknown, 0)
		for i, m := range p.Models {
			g.spelling[i] = append(g.spelling[i], m.Word(p.Chart, t))
			if g.spelling[i][w] == ngram.Unknown {
				g.unknown[w] += m.UnknownWeight
			}
		}
	}
	g.tokenIDs.put(int32(t), 0, w)
	return w
}
