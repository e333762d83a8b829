package transducer

import (
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// NoRule stands where a made rule builds on no stored one.
const NoRule RuleID = -1

// Maker collects the rules of one back-off edge. It is valid during the call
// that it was passed to.
type Maker struct {
	chart   *Chart
	head    rtg.NodeID
	edge    rtg.EdgeID
	choices []kbest.Choice          // of all edges so far
	charged []Value                 // likewise
	passes  [MaxRank][]kbest.Choice // per rank, the one rule of Pass
	err     error
}

// fill gives a back-off edge its rules.
func (m *Maker) fill(head rtg.NodeID, e rtg.EdgeID) error {
	m.head, m.edge = head, e
	first := len(m.choices)
	if step := m.chart.forest.Edge(e).Step; step > 0 {
		m.chart.scorer.chain[step-1].Rules(m)
	} else {
		m.Pass()
	}
	if made := m.choices[first:len(m.choices):len(m.choices)]; len(made) > 0 {
		sortChoices(made)
		m.chart.ruleWeights[e].Choices = made
	}
	return m.err
}

// Model returns the model.
func (m *Maker) Model() *Model { return m.chart.scorer.model }

// Forest returns the forest that holds the edge.
func (m *Maker) Forest() *forest.Forest { return m.chart.forest }

// Edge returns the edge.
func (m *Maker) Edge() rtg.EdgeID { return m.edge }

// Node returns the input node that the edge translates.
func (m *Maker) Node() tree.NodeID { return m.chart.forest.Node(m.head).Input }

// Rank returns the number of components that the edge's rules must have.
func (m *Maker) Rank() int { return m.chart.State(m.head).Rank }

// TailRank returns the number of components that a tail of the edge has.
func (m *Maker) TailRank(tail int) int {
	return m.chart.State(m.chart.forest.Graph().Tails(m.edge)[tail]).Rank
}

// Value returns the value of a feature in a stored rule.
func (m *Maker) Value(r RuleID, feature string) float64 {
	ids, values := m.Model().weight.features(r, new(featureRoom))
	if i := slices.Index(ids, m.chart.scorer.Feature(feature)); i >= 0 {
		return values[i]
	}
	return 0
}

// UseGroup gives the edge the rules of its group as they are, in place of Add.
func (m *Maker) UseGroup() {
	m.chart.ruleWeights[m.edge].Choices = m.chart.scorer.choices(m.chart.forest.Edge(m.edge).Group)
}

// Pass gives an edge with one tail the rule that passes the tail's components on
// unchanged, in place of Add.
func (m *Maker) Pass() {
	rank := m.Rank()
	if m.passes[rank-1] == nil {
		target := make([][]Item, rank)
		for part := range target {
			target[part] = []Item{{Kind: Frontier, Part: part}}
		}
		m.Add(NoRule, target)
		last := len(m.choices) - 1
		m.passes[rank-1], m.choices = []kbest.Choice{m.choices[last]}, m.choices[:last]
	}
	m.chart.ruleWeights[m.edge].Choices = m.passes[rank-1]
}

// Charge adds a feature to the edge, whichever of its rules is chosen.
func (m *Maker) Charge(f Feature) {
	c := m.chart
	if c.charges == nil {
		c.charges = make([][]Value, len(c.ruleWeights))
	}
	id := m.feature(f.Name)
	m.charged = append(m.charged, Value{id, f.Value})
	c.charges[m.edge] = m.charged[len(m.charged)-len(c.charges[m.edge])-1:]
	c.ruleWeights[m.edge].Score += float64(c.scorer.weights[id] * f.Value)
}

// Add gives the edge a rule, whose features are the given ones plus those of
// the stored rule base, unless that is [NoRule]. Its frontiers number the edge's
// tails. Components that the target lacks for the edge's rank are empty.
func (m *Maker) Add(base RuleID, target [][]Item, features ...Feature) {
	made, model := &m.chart.made, m.Model()
	for len(target) < m.Rank() {
		target = append(target[:len(target):len(target)], nil)
	}
	made.labels.ID("")
	made.yields.items, made.shapes.items = splitTarget(target, made.yields.items, made.shapes.items, m.word, made.labels.ID)
	r := made.yields.add()
	made.shapes.add()

	if base != NoRule {
		ids, values := model.weight.features(base, new(featureRoom))
		made.ids.items, made.values.items = append(made.ids.items, ids...), append(made.values.items, values...)
	}
	for _, f := range features {
		made.ids.items, made.values.items = append(made.ids.items, m.feature(f.Name)), append(made.values.items, f.Value)
	}
	score := m.chart.scorer.dot(made.ids.at(made.ids.add()), made.values.at(made.values.add()))
	m.choices = append(m.choices, kbest.Choice{Score: score, ID: r + RuleID(model.NumRules())})
}

func (m *Maker) feature(name string) int32 {
	id := m.chart.scorer.Feature(name)
	if id < 0 {
		m.err = fmt.Errorf("a back-off step uses the feature %q, which it does not declare", name)
		return 0
	}
	return id
}

func (m *Maker) word(it *Item) Token {
	key := wordKey(it.Label, it.Factors)
	if w, ok := m.chart.Find(key); ok {
		return w
	}
	made, stored := &m.chart.made, Token(m.Model().NumWords())
	form := stored + Token(len(made.formOf))
	if key != it.Label {
		form = m.word(&Item{Label: it.Label})
	}
	made.formOf = append(made.formOf, form)
	return stored + Token(made.words.ID(key))
}
