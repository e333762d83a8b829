package transducer

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// Term says how some words of the input must be translated.
type Term struct {
	// From and To are the half-open range of their positions.
	From, To int
	// Words is their translation.
	Words []string
}

// TermStep is the [forest.Edge].Step of an edge whose words were given, and come from
// no rule. Only the forest of a chart has such edges, and never a store.
const TermStep = -1

// ChartWith is [Scorer.Chart] for the derivations in which each term has its
// translation. The terms must not overlap. The forest is the one that was decoded
// without them, so one store serves any glossary.
//
// Each input word is read by one step of a derivation. A rule that reads a whole term
// stays if it writes the translation, in any case. Other rules that read a word of it go.
// To make up for them, a node that covers only words of the term gets an edge that
// writes the translation. Where the term is no subtree it has several such nodes: the
// one with its head word writes all, and the others nothing. All else stays as it was,
// so a search finds the best sentence around the terms.
//
// The default back-off chain always reaches those nodes. Under one that does not, the
// translation is put into the rules that read the head word.
func (s *Scorer) ChartWith(f *forest.Forest, terms []Term) (*Chart, error) {
	if len(terms) == 0 || f.Empty() {
		return s.Chart(f)
	}
	rulesOnly := *s
	rulesOnly.local, rulesOnly.localIDs = nil, nil
	whole, err := rulesOnly.Chart(f)
	if err != nil {
		return nil, err
	}
	c, err := newConstrainer(whole, terms)
	if err != nil {
		return nil, err
	}
	if !c.constrain(false) && !c.constrain(true) {
		return nil, errors.New("found no derivation that can hold the terms")
	}
	return c.finish(s)
}

// ChartOf returns a chart with one derivation, which translates all of a forest's input
// as the given words. The forest must not be empty.
func (s *Scorer) ChartOf(f *forest.Forest, words []string) (*Chart, error) {
	b := forest.NewBuilder(f.Input(), 1)
	b.AddEdge(forest.Edge{Group: forest.NoGroup, Step: TermStep}, nil, nil)
	single, err := b.Forest(b.AddNode(f.Node(f.Root())))
	if err != nil {
		return nil, err
	}
	c := &Chart{scorer: s, forest: single}
	maker := Maker{chart: c}
	maker.Add(NoRule, [][]Item{wordItems(words)})
	c.ruleWeights = []kbest.Weight{{Choices: maker.choices}}
	return c.withLocal()
}

// withLocal brings in the local features of a chart that has only its rules.
func (c *Chart) withLocal() (*Chart, error) {
	if len(c.scorer.localIDs) == 0 {
		return c, nil
	}
	return c, c.weighLocal(evaluateLocal(c))
}

// placedTerm is a term with its words as a set of positions.
type placedTerm struct {
	Term
	positions *big.Int
	head      int
}

// keptEdge is an edge of the constrained forest, with the tails of the whole one.
type keptEdge struct {
	forest.Edge
	weight  kbest.Weight
	tails   []rtg.NodeID
	args    []int32
	charges []Value
}

// constrainer derives a constrained chart from a whole one, to which it adds rules.
type constrainer struct {
	*Chart
	maker Maker
	terms []placedTerm
	// bound holds the positions of all the terms.
	bound *big.Int
	cover coverage
	// best holds the first step of each node's best derivation.
	best []kbest.Step
	// kept holds the edges of each node. A node that has none is lost.
	kept [][]keptEdge
}

func newConstrainer(whole *Chart, terms []Term) (*constrainer, error) {
	c := &constrainer{Chart: whole, maker: Maker{chart: whole}, bound: new(big.Int), cover: coverageOf(whole.forest), best: bestSteps(whole)}
	heights := wordHeights(whole.forest.Input())
	for _, t := range terms {
		if t.From < 0 || t.To <= t.From || t.To > len(heights) || len(t.Words) == 0 {
			return nil, fmt.Errorf("found a term at %d to %d with %d words, want one within the %d of the input and with some", t.From, t.To, len(t.Words), len(heights))
		}
		placed := placedTerm{Term: t, positions: new(big.Int), head: t.From}
		for position := t.From; position < t.To; position++ {
			placed.positions.SetBit(placed.positions, position, 1)
			if heights[position] > heights[placed.head] {
				placed.head = position
			}
		}
		if meets(c.bound, placed.positions) {
			return nil, fmt.Errorf("found a term at %d to %d that overlaps another", t.From, t.To)
		}
		c.bound.Or(c.bound, placed.positions)
		c.terms = append(c.terms, placed)
	}
	return c, nil
}

// constrain decides the edges of each node, and reports whether the root has any. If it
// may impose, a node that would be lost keeps its edges, with the terms put into their rules.
func (c *constrainer) constrain(mayImpose bool) bool {
	c.kept = make([][]keptEdge, c.forest.Graph().NumNodes())
	for n := range rtg.NodeID(len(c.kept)) {
		c.maker.head = n
		if term := c.termAround(n); term != nil {
			c.constrainInside(n, term)
			continue
		}
		c.keepEdges(n, func(e rtg.EdgeID) { c.keepAgreeing(n, e) })
		if c.kept[n] == nil && mayImpose {
			c.keepEdges(n, func(e rtg.EdgeID) { c.impose(n, e) })
		}
	}
	return c.kept[c.forest.Root()] != nil
}

// keepEdges calls keep for each edge of a node that has rules and has lost no tail.
func (c *constrainer) keepEdges(n rtg.NodeID, keep func(rtg.EdgeID)) {
	g := c.forest.Graph()
	for e, end := g.Edges(n); e < end; e++ {
		if len(c.ruleWeights[e].Choices) > 0 && !slices.ContainsFunc(g.Tails(e), func(tail rtg.NodeID) bool { return c.kept[tail] == nil }) {
			keep(e)
		}
	}
}

// termAround returns the term that holds all the words of a node, or nil.
func (c *constrainer) termAround(n rtg.NodeID) *placedTerm {
	words := c.cover.words[n]
	if c.cover.isPart[n] || words.Sign() == 0 || c.bound.Bit(words.BitLen()-1) == 0 {
		return nil
	}
	for i := range c.terms {
		if holds(c.terms[i].positions, words) {
			return &c.terms[i]
		}
	}
	return nil
}

// constrainInside decides the edges of a node that covers only words of one term.
func (c *constrainer) constrainInside(n rtg.NodeID, term *placedTerm) {
	offersTerm := false
	if holds(c.cover.words[n], term.positions) {
		c.keepEdges(n, func(e rtg.EdgeID) {
			tails := c.forest.Graph().Tails(e)
			passesOn := len(tails) == 1 && !c.cover.isPart[tails[0]] && holds(c.cover.words[tails[0]], term.positions)
			if passesOn || len(tails) == 0 {
				c.keepAgreeing(n, e)
			}
			offersTerm = offersTerm || slices.ContainsFunc(c.ruleWeights[e].Choices, func(rule kbest.Choice) bool {
				words := slices.DeleteFunc(c.wordsOf(rule.ID), func(word string) bool { return word == "" })
				return passesOn && len(words) == 0 || len(tails) == 0 && len(words) == len(term.Words) && c.writes(rule.ID, []*placedTerm{term})
			})
		})
	}
	if !offersTerm {
		c.addTermEdge(n, term)
	}
}

// addTermEdge gives a node an edge that writes the term, if the node has its head word,
// and else nothing. It has the features of the node's best derivation, so it is as
// likely as what it replaces, and neither draws a search to it nor keeps one away.
func (c *constrainer) addTermEdge(n rtg.NodeID, term *placedTerm) {
	var features []Value
	var model [][]Item
	for pending := []rtg.NodeID{n}; len(pending) > 0; pending = pending[1:] {
		if step := c.best[pending[0]]; step.Choice != NoRule {
			features, model = c.AppendFeatures(features, step), append(model, c.Target(step.Choice)...)
			pending = append(pending, c.forest.Graph().Tails(step.Edge)...)
		}
	}
	var target []Item
	if c.cover.words[n].Bit(term.head) == 1 {
		target = treeletLike(slices.Concat(model...), term.Words)
	}
	first := len(c.maker.choices)
	c.addRule([][]Item{target}, features)
	c.kept[n] = append(c.kept[n], keptEdge{
		Edge: forest.Edge{Group: forest.NoGroup, Step: TermStep}, weight: kbest.Weight{Choices: slices.Clip(c.maker.choices[first:])},
	})
}

// termsReadBy returns the words that an edge reads itself, and the terms among them.
func (c *constrainer) termsReadBy(n rtg.NodeID, e rtg.EdgeID) (own *big.Int, terms []*placedTerm) {
	if !meets(c.cover.words[n], c.bound) {
		return nil, nil
	}
	own = new(big.Int).Set(c.cover.words[n])
	for _, tail := range c.forest.Graph().Tails(e) {
		own.AndNot(own, c.cover.words[tail])
	}
	for i := range c.terms {
		if meets(own, c.terms[i].positions) {
			terms = append(terms, &c.terms[i])
		}
	}
	return own, terms
}

// keepAgreeing keeps an edge with those of its rules that write the terms that it reads.
func (c *constrainer) keepAgreeing(n rtg.NodeID, e rtg.EdgeID) {
	own, terms := c.termsReadBy(n, e)
	switch {
	case terms == nil:
		c.keep(n, e, c.forest.Edge(e), c.ruleWeights[e].Choices)
	case !slices.ContainsFunc(terms, func(t *placedTerm) bool { return !holds(own, t.positions) }):
		c.keepRewritten(n, e, func(rule RuleID) [][]Item {
			if !c.writes(rule, terms) {
				return nil
			}
			return c.Target(rule)
		})
	}
}

// impose keeps an edge, and has each of its rules write the terms whose head it reads.
// A rule that reads nothing but terms loses its own words.
func (c *constrainer) impose(n rtg.NodeID, e rtg.EdgeID) {
	own, terms := c.termsReadBy(n, e)
	var words []string
	for _, t := range terms {
		if own.Bit(t.head) == 1 {
			words = append(words, t.Words...)
		}
	}
	c.keepRewritten(n, e, func(rule RuleID) [][]Item {
		return withWords(c.Target(rule), words, terms != nil && holds(c.bound, own))
	})
}

// keepRewritten keeps an edge with a copy of each rule for which rewrite gives a target.
// They are copied since a chart takes an edge with stored rules to have its whole group.
func (c *constrainer) keepRewritten(n rtg.NodeID, e rtg.EdgeID, rewrite func(RuleID) [][]Item) {
	first := len(c.maker.choices)
	for _, rule := range slices.SortedFunc(slices.Values(c.ruleWeights[e].Choices), func(a, b kbest.Choice) int { return int(a.ID - b.ID) }) {
		if target := rewrite(rule.ID); target != nil {
			ids, values := c.ruleFeatures(rule.ID, new(featureRoom))
			c.addRule(target, appendValues(nil, ids, values))
		}
	}
	if rules := slices.Clip(c.maker.choices[first:]); len(rules) > 0 {
		sortChoices(rules)
		edge := c.forest.Edge(e)
		edge.Group = forest.NoGroup
		c.keep(n, e, edge, rules)
	}
}

func (c *constrainer) addRule(target [][]Item, values []Value) {
	features := make([]Feature, len(values))
	for i, v := range values {
		features[i] = Feature{c.scorer.features.At(v.Feature), v.Value}
	}
	c.maker.Add(NoRule, target, features...)
}

func (c *constrainer) keep(n rtg.NodeID, e rtg.EdgeID, edge forest.Edge, rules []kbest.Choice) {
	kept := keptEdge{Edge: edge, weight: kbest.Weight{Score: c.ruleWeights[e].Score, Choices: rules}, tails: c.forest.Graph().Tails(e), args: c.forest.Args(e)}
	if c.charges != nil {
		kept.charges = c.charges[e]
	}
	c.kept[n] = append(c.kept[n], kept)
}

// wordsOf returns the yield of a rule, with "" for what is no word.
func (c *constrainer) wordsOf(rule RuleID) []string {
	yield := c.Yield(rule)
	words := make([]string, len(yield))
	for i, token := range yield {
		if token >= 0 {
			words[i] = c.Text(token)
		}
	}
	return words
}

// writes reports whether a rule has the translation of each term, each in its own place.
func (c *constrainer) writes(rule RuleID, terms []*placedTerm) bool {
	words := c.wordsOf(rule)
next:
	for _, t := range terms {
		for at := 0; at+len(t.Words) <= len(words); at++ {
			if run := words[at : at+len(t.Words)]; slices.EqualFunc(run, t.Words, strings.EqualFold) {
				clear(run)
				continue next
			}
		}
		return false
	}
	return true
}

// finish returns the chart of the kept edges that the root reaches.
func (c *constrainer) finish(s *Scorer) (*Chart, error) {
	root := c.forest.Root()
	reached := make([]bool, len(c.kept))
	reached[root] = true
	for n, edges := range slices.Backward(c.kept) {
		for i := 0; reached[n] && i < len(edges); i++ {
			for _, tail := range edges[i].tails {
				reached[tail] = true
			}
		}
	}
	out, b := &Chart{scorer: s, made: c.made}, forest.NewBuilder(c.forest.Input(), len(c.ruleWeights))
	renamed := make([]rtg.NodeID, len(c.kept))
	var tails []rtg.NodeID
	for n, edges := range c.kept {
		if !reached[n] {
			continue
		}
		for _, edge := range edges {
			tails = tails[:0]
			for _, tail := range edge.tails {
				tails = append(tails, renamed[tail])
			}
			b.AddEdge(edge.Edge, tails, edge.args)
			out.ruleWeights = append(out.ruleWeights, edge.weight)
			out.charges = append(out.charges, edge.charges)
		}
		renamed[n] = b.AddNode(c.forest.Node(rtg.NodeID(n)))
	}
	var err error
	if out.forest, err = b.Forest(renamed[root]); err != nil {
		return nil, err
	}
	return out.withLocal()
}

// bestSteps returns the first step of each node's best derivation, by the rules alone.
func bestSteps(c *Chart) []kbest.Step {
	g := c.forest.Graph()
	steps, scores := make([]kbest.Step, g.NumNodes()), make([]float64, g.NumNodes())
	for n := range rtg.NodeID(g.NumNodes()) {
		steps[n].Choice = NoRule
		for e, end := g.Edges(n); e < end; e++ {
			w := c.ruleWeights[e]
			if len(w.Choices) == 0 {
				continue
			}
			score := w.Score + w.Choices[0].Score
			for _, tail := range g.Tails(e) {
				score += scores[tail]
			}
			if steps[n].Choice == NoRule || score > scores[n] {
				steps[n], scores[n] = kbest.Step{Edge: e, Choice: w.Choices[0].ID}, score
			}
		}
	}
	return steps
}
