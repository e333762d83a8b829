package exact

import (
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// word numbers the target words of one chart from 0. Words that no language
// model tells apart are one word.
type word = int32

// The first two words of every grammar.
const (
	beginSentence word = iota
	endSentence
)

// grammar is the chart in the form that the search reads: a hypergraph in which
// each edge is a single rule. Its last node is a goal above the chart's root. The
// goal's one rule puts <s> and </s> around the sentence.
type grammar struct {
	nodes []node // in topological order
	rules []rule
	// spellings gives, for each language model, its number for each word.
	spellings [][]ngram.Word
}

type node struct {
	rank int // the number of target components
	// from and to are the span of the source sentence in which it lies. A partial
	// node leaves some of that span to the rest of the derivation.
	from, to int32
	partial  bool
	// rules are those that it heads, and uses those that have it as a tail.
	// Neither holds a rule that has been pruned.
	rules, uses []int32
}

// rule is an edge of the chart with one of its choices.
type rule struct {
	step  kbest.Step
	head  rtg.NodeID
	tails []rtg.NodeID
	// score is all that the rule adds to a derivation but its n-gram scores.
	score float64
	yield []symbol
}

// symbol is an element of a rule's yield. It is a run of words, which may be
// empty, with what ends it: a component of a tail, or the end of one of the
// rule's own components.
type symbol struct {
	words     []word
	tail      int32 // an index into the rule's tails, or endOfComponent
	component int32 // of that tail
	opens     bool  // no earlier symbol of the rule has that tail
}

const endOfComponent = -1

// goalStep stands for the goal's rule, which the chart lacks.
var goalStep = kbest.Step{Edge: none}

func (g *grammar) goal() rtg.NodeID { return rtg.NodeID(len(g.nodes) - 1) }

// grammarReader turns a chart into a grammar.
type grammarReader struct {
	*Problem
	grammar

	// The rules' yields and words are cut from these two slices.
	symbols []symbol
	words   []word

	wordOfToken map[transducer.Token]word
	spellingIDs tuples
	// unknownScores holds, for each word, what the models charge for not knowing it.
	unknownScores []float64
}

func readGrammar(p *Problem) *grammar {
	r := grammarReader{Problem: p, wordOfToken: map[transducer.Token]word{}}
	r.unknownScores = []float64{beginSentence: 0, endSentence: 0}
	for range p.Models {
		r.spellings = append(r.spellings, []ngram.Word{ngram.BeginSentence, ngram.EndSentence})
	}

	f := p.Chart.Forest()
	graph := f.Graph()
	for n := range rtg.NodeID(graph.NumNodes()) {
		source := f.Input().Node(f.Node(n).Input)
		r.nodes = append(r.nodes, node{rank: p.Chart.State(n).Rank, from: source.From, to: source.To})
		for e, end := graph.Edges(n); e < end; e++ {
			r.readEdge(n, e)
		}
	}
	r.markPartialNodes()

	r.nodes = append(r.nodes, node{rank: 1})
	r.add(rule{
		step:  goalStep,
		head:  r.goal(),
		tails: []rtg.NodeID{p.Chart.Forest().Root()},
		yield: []symbol{{words: []word{beginSentence}, opens: true}, {words: []word{endSentence}, tail: endOfComponent}},
	})
	return &r.grammar
}

// markPartialNodes finds the tails that have their head's span, but share it with
// other tails. They arise where dependents join a head word one by one.
func (g *grammar) markPartialNodes() {
	for _, rule := range slices.Backward(g.rules) {
		head := &g.nodes[rule.head]
		for _, n := range rule.tails {
			tail := &g.nodes[n]
			if tail.from == head.from && tail.to == head.to && (len(rule.tails) > 1 || head.partial) {
				tail.partial = true
			}
		}
	}
}

func (r *grammarReader) add(added rule) {
	head := &r.nodes[added.head]
	head.rules = append(head.rules, int32(len(r.rules)))
	r.rules = append(r.rules, added)
}

func (r *grammarReader) readEdge(head rtg.NodeID, e rtg.EdgeID) {
	weight := r.Chart.RuleWeights()[e]
	for _, choice := range weight.Choices {
		step := kbest.Step{Edge: e, Choice: choice.ID}
		yield, unknownScore := r.readYield(choice.ID)
		score := weight.Score + choice.Score + r.Chart.LocalScore(step) + unknownScore
		if r.Extra != nil {
			score += r.Extra(step)
		}
		r.add(rule{step: step, head: head, tails: r.Chart.Forest().Graph().Tails(e), score: score, yield: yield})
	}
}

// readYield returns the yield of a rule, and what its unknown words score.
func (r *grammarReader) readYield(id transducer.RuleID) (yield []symbol, unknownScore float64) {
	firstSymbol, firstWord := len(r.symbols), len(r.words)
	endRun := func(tail, component int) {
		s := symbol{words: r.words[firstWord:], tail: int32(tail), component: int32(component)}
		sameTail := func(earlier symbol) bool { return earlier.tail == s.tail }
		s.opens = tail != endOfComponent && !slices.ContainsFunc(r.symbols[firstSymbol:], sameTail)
		r.symbols = append(r.symbols, s)
		firstWord = len(r.words)
	}
	for _, token := range r.Chart.Yield(id) {
		switch {
		case token >= 0:
			w := r.wordOf(token)
			r.words = append(r.words, w)
			unknownScore += r.unknownScores[w]
		case token == transducer.Break:
			endRun(endOfComponent, 0)
		default:
			endRun(token.Frontier())
		}
	}
	endRun(endOfComponent, 0)
	return r.symbols[firstSymbol:], unknownScore
}

func (r *grammarReader) wordOf(token transducer.Token) word {
	if w, known := r.wordOfToken[token]; known {
		return w
	}
	spelling := make([]int32, len(r.Models))
	for i, m := range r.Models {
		spelling[i] = int32(m.Word(r.Chart, token))
	}
	id, isNew := r.spellingIDs.intern(spelling)
	if isNew {
		unknownScore := 0.0
		for i, m := range r.Models {
			r.spellings[i] = append(r.spellings[i], ngram.Word(spelling[i]))
			if ngram.Word(spelling[i]) == ngram.Unknown {
				unknownScore += m.UnknownWeight
			}
		}
		r.unknownScores = append(r.unknownScores, unknownScore)
	}
	r.wordOfToken[token] = endSentence + 1 + id
	return r.wordOfToken[token]
}
