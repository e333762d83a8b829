package transducer

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Chart is a forest with the weight model and the target model brought in:
// each edge has its rules, sorted by score, and each rule its features and its
// yield. It also holds the values of each [LocalFeature], so all that is asked
// of it sees the same scores. Every search runs on a chart. It does not change once made.
//
// Rules that back-off steps made, and words that they copied, are numbered after
// those of the model, and those numbers hold for this chart alone.
type Chart struct {
	scorer      *Scorer
	forest      *forest.Forest
	ruleWeights []kbest.Weight
	charges     [][]Value // per edge, the features that a step put on it; nil if none did
	made        madeRules

	// These are nil unless the scorer has local features.
	local        *localValues
	localScores  []float64 // per row of local
	localWeights func() []kbest.Weight

	scored *scoredPart // nil unless the chart is scored
}

// madeRules holds the rules made on the fly, as the models hold the others.
type madeRules struct {
	words, labels intern.Strings
	formOf        []Token
	yields        lists[Token]
	shapes        lists[int32]
	ids           lists[int32]
	values        lists[float64]
}

var errForeignForest = errors.New("the forest does not fit the model")

// Chart weighs a forest, which must come from the same source model and chain.
func (s *Scorer) Chart(f *forest.Forest) (*Chart, error) {
	if s.model.closed.Load() {
		return nil, errClosed
	}
	g, source := f.Graph(), &s.model.source
	c := &Chart{scorer: s, forest: f, ruleWeights: make([]kbest.Weight, g.NumEdges())}
	maker := Maker{chart: c}
	for n := range rtg.NodeID(g.NumNodes()) {
		if q := f.Node(n).State; q < 0 || int(q) >= source.states.Len() {
			return nil, errForeignForest
		}
		for e, end := g.Edges(n); e < end; e++ {
			edge, w := f.Edge(e), &c.ruleWeights[e]
			if edge.Group < forest.NoGroup || int(edge.Group) >= s.model.NumGroups() || edge.Step < 0 || int(edge.Step) > len(s.chain) {
				return nil, errForeignForest
			}
			w.Score = s.weights[s.parse] * edge.Parse
			if edge.Step == 0 && edge.Group != forest.NoGroup {
				w.Choices = s.choices(edge.Group)
			} else if err := maker.fill(n, e); err != nil {
				return nil, err
			}
			if err := checkRange(*w); err != nil {
				return nil, err
			}
		}
	}
	if len(s.localIDs) > 0 && !f.Empty() {
		if err := c.weighLocal(evaluateLocal(c)); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Reweigh returns the chart under other weights, without making any rule or
// evaluating any feature again. A derivation of one chart is a derivation of the
// other. The scorer must differ from the chart's by [Scorer.WithWeights] alone.
func (c *Chart) Reweigh(s *Scorer) (*Chart, error) {
	if s == c.scorer {
		return c, nil
	}
	if s.model != c.scorer.model || !slices.Equal(s.Features(), c.scorer.Features()) || !slices.Equal(s.localIDs, c.scorer.localIDs) {
		return nil, errors.New("the scorer has another model or other features than the chart")
	}
	if c.scored != nil {
		return c.reweighScored(s)
	}
	out := &Chart{scorer: s, forest: c.forest, charges: c.charges, made: c.made, ruleWeights: make([]kbest.Weight, len(c.ruleWeights))}
	var made []kbest.Choice
	for e, old := range c.ruleWeights {
		edge, w := c.forest.Edge(rtg.EdgeID(e)), &out.ruleWeights[e]
		w.Score = s.weights[s.parse] * edge.Parse
		if c.charges != nil {
			for _, charge := range c.charges[e] {
				w.Score += float64(s.weights[charge.Feature] * charge.Value)
			}
		}
		if len(old.Choices) > 0 && c.madeRule(old.Choices[0].ID) < 0 {
			w.Choices = s.choices(edge.Group)
		} else {
			first := len(made)
			for _, choice := range old.Choices {
				made = append(made, kbest.Choice{Score: s.dot(c.ruleFeatures(choice.ID, new(featureRoom))), ID: choice.ID})
			}
			w.Choices = slices.Clip(made[first:])
			sortChoices(w.Choices)
		}
		if err := checkRange(*w); err != nil {
			return nil, err
		}
	}
	if c.local != nil {
		if err := out.weighLocal(c.local); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// checkRange looks at the extremes of an edge's scores.
func checkRange(w kbest.Weight) error {
	if n := len(w.Choices); n > 0 && !(inRange(w.Score) && inRange(w.Choices[0].Score) && inRange(w.Choices[n-1].Score)) {
		return errOutOfRange
	}
	return nil
}

// maxScore keeps sums of scores finite, without which no search can compare them.
const maxScore = 1e200

var errOutOfRange = fmt.Errorf("found a rule whose score is not a number within ±%g: check its features and the weights", maxScore)

func inRange(score float64) bool { return math.Abs(score) <= maxScore }

// Scorer returns the scorer that made the chart.
func (c *Chart) Scorer() *Scorer { return c.scorer }

// Forest returns the forest that the chart weighs.
func (c *Chart) Forest() *forest.Forest { return c.forest }

// Weights returns, for each edge, its own score and its rules. A choice's ID is
// a [RuleID], and its score includes the local features. The slice must not be changed.
func (c *Chart) Weights() []kbest.Weight {
	if c.local == nil {
		return c.ruleWeights
	}
	return c.localWeights()
}

// State returns the state of a forest node.
func (c *Chart) State(n rtg.NodeID) State { return c.scorer.model.source.state(c.forest.Node(n).State) }

// madeRule returns r's number among the rules made on the fly, or a negative one.
func (c *Chart) madeRule(r RuleID) int32 { return r - int32(c.scorer.model.NumRules()) }

// Yield returns the words and frontiers of a rule's components, with [Break]
// between components. The slice must not be changed.
func (c *Chart) Yield(r RuleID) []Token {
	if made := c.madeRule(r); made >= 0 {
		return c.made.yields.at(made)
	}
	return c.scorer.model.target.yields.at(r)
}

// Target returns the target side of a rule.
func (c *Chart) Target(r RuleID) [][]Item {
	if made := c.madeRule(r); made >= 0 {
		return joinTarget(c.made.yields.at(made), c.made.shapes.at(made), c.wordKey, c.made.labels.At)
	}
	return c.scorer.model.Target(r)
}

func (c *Chart) ruleFeatures(r RuleID, room *featureRoom) (ids []int32, values []float64) {
	if made := c.madeRule(r); made >= 0 {
		return c.made.ids.at(made), c.made.values.at(made)
	}
	return c.scorer.model.weight.features(r, room)
}

// AppendFeatures appends the features of one step of a derivation: those of its
// rule, those of its edge and the local ones. A feature may occur more than once.
func (c *Chart) AppendFeatures(vector []Value, step kbest.Step) []Value {
	if c.scored != nil {
		return c.appendScoredFeatures(vector, step.Edge)
	}
	ids, values := c.ruleFeatures(step.Choice, new(featureRoom))
	for i, id := range ids {
		vector = append(vector, Value{id, values[i]})
	}
	if parse := c.forest.Edge(step.Edge).Parse; parse != 0 {
		vector = append(vector, Value{c.scorer.parse, parse})
	}
	if c.charges != nil {
		vector = append(vector, c.charges[step.Edge]...)
	}
	if c.local != nil {
		vector = appendValues(vector, c.scorer.localIDs, c.local.of(step))
	}
	return vector
}

// NumWords returns the number of the model's target words. A token below it
// means the same word in every chart of the model.
func (m *Model) NumWords() int { return len(m.target.formOf) }

func (c *Chart) madeWord(w Token) Token { return w - Token(c.scorer.model.NumWords()) }

func (c *Chart) wordKey(w Token) string {
	if made := c.madeWord(w); made >= 0 {
		return c.made.words.At(int32(made))
	}
	return c.scorer.model.target.words.At(int32(w))
}

// Form returns the word that is spelled like w and has no other factors. Two
// words have the same Form exactly when they read the same.
func (c *Chart) Form(w Token) Token {
	if made := c.madeWord(w); made >= 0 {
		return c.made.formOf[made]
	}
	return c.scorer.model.target.formOf[w]
}

// Text returns the spelling of a word.
func (c *Chart) Text(w Token) string { return c.wordKey(c.Form(w)) }

// Word returns a word with all its factors.
func (c *Chart) Word(w Token) tree.Symbol {
	form, factors := splitWordKey(c.wordKey(w))
	return tree.Symbol{Label: form, Factors: factors, Word: true}
}

// Find returns the word with the given spelling and no other factors, and
// whether the model or the chart has one.
func (c *Chart) Find(form string) (Token, bool) {
	m := c.scorer.model
	if id := m.target.words.Find(form); id >= 0 {
		return Token(id), true
	}
	id, ok := c.made.words.Find(form)
	return Token(id) + Token(m.NumWords()), ok
}
