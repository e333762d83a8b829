package binode

import (
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// Names returns the names of the values of the feature that is called name.
func Names(name string) []string {
	return []string{direct: name + "_direct", reverse: name + "_reverse", joint: name + "_joint"}
}

// Feature returns the model as a feature, whose values are the [Scores] of the
// output tree under the [Names] of name.
func (m *Model) Feature(name string) rerank.Stateful { return &feature{m, Names(name)} }

type feature struct {
	model *Model
	names []string
}

func (f *feature) Names() []string { return f.names }

func (f *feature) Evaluate(t *transducer.Translation, values []float64) {
	scores := f.model.ScoreTree(t.Tree())
	copy(values, scores[:])
}

func (f *feature) Track(c *transducer.Chart) rerank.Tracker {
	t := &tracker{model: f.model, chart: c, rules: map[transducer.RuleID][][]element{}}
	t.steps = newStepCache(c.Forest().Graph().NumEdges())
	t.labels.ID("") // label 0, which words have
	for i, name := range f.names {
		id := c.Scorer().Feature(name)
		t.negative[i] = id >= 0 && c.Scorer().Weights()[id] < 0
	}
	t.states.intern(nil) // no loose words
	return t
}
