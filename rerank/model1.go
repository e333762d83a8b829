package rerank

import (
	"math"
	"sync"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Model1 is IBM model 1 over a whole sentence, in both directions, as in section
// 4.3 of Ding and Palmer (2006). Any word may explain any other, whichever rules
// they came from, so it sees a lost or a stray word where a rule's lexical weights
// do not. For the same reason it can only rerank.
//
// Its word translation probabilities are rules of the table "model1", which the
// learner of that name fills.
type Model1 struct {
	rules *transducer.Model
	rows  sync.Map // from a source word to its model1Row
	null  model1Row
}

// model1Row holds, by target word, P(target | source) and P(source | target). The
// target null is "".
type model1Row map[string][2]float64

const (
	model1Table = "model1"
	// model1Floor is the least probability of a word, which unseen words have.
	model1Floor = 1e-7
)

var model1Names = []string{"model1_egf", "model1_fge"}

// NewModel1 returns the feature, and whether the rules have a table for it.
func NewModel1(rules *transducer.Model) (*Model1, bool) {
	m := &Model1{rules: rules}
	m.null = m.readRow("null", "_")
	return m, rules.HasTable(model1Table)
}

func (m *Model1) readRow(label, word string) model1Row {
	row := model1Row{}
	first, end := m.rules.Lookup(model1Table, []transducer.Item{{Label: label, Arity: 1}, {Kind: transducer.Word, Label: word}})
	for group := first; group < end; group++ {
		for r, end := m.rules.Group(group); r < end; r++ {
			rule := m.rules.Rule(r)
			target := ""
			p := [2]float64{1, 1}
			if words := rule.Target[0]; len(words) > 0 {
				target = words[0].Label
			}
			for _, f := range rule.Features {
				for direction, name := range model1Names {
					if f.Name == name {
						p[direction] = math.Exp(f.Value)
					}
				}
			}
			row[target] = p
		}
	}
	return row
}

func (m *Model1) row(word string) model1Row {
	if row, ok := m.rows.Load(word); ok {
		return row.(model1Row)
	}
	row := m.readRow("*", word)
	if len(row) > 0 { // unknown words are without number, so they are not kept
		m.rows.Store(word, row)
	}
	return row
}

// Names implements [Feature]. The values are the natural logarithms of
// P(target | source) and of P(source | target).
func (m *Model1) Names() []string { return model1Names }

// Evaluate implements [Feature].
func (m *Model1) Evaluate(t *transducer.Translation, values []float64) {
	source := sourceWords(t.Chart.Forest().Input())
	target, explained := make([]string, len(t.Words)), make([]float64, len(t.Words))
	for j, w := range t.Words {
		target[j] = t.Chart.Text(w)
		explained[j] = m.null[target[j]][0]
	}
	logMean := func(sum float64, others int) float64 { return math.Log(max(sum/float64(others+1), model1Floor)) }
	for _, word := range source {
		row := m.row(word)
		sum := row[""][1]
		for j, form := range target {
			p := row[form]
			explained[j], sum = explained[j]+p[0], sum+p[1]
		}
		values[1] += logMean(sum, len(target))
	}
	for _, sum := range explained {
		values[0] += logMean(sum, len(source))
	}
}

// sourceWords returns a word for each position of an input.
func sourceWords(input *tree.Forest) (words []string) {
	for n := range input.Root() {
		if node := input.Node(n); node.Word {
			for len(words) <= int(node.From) {
				words = append(words, "")
			}
			words[node.From] = node.Label
		}
	}
	return words
}
