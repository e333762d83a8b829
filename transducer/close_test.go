package transducer_test

import (
	"runtime"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

func TestResultsOutliveTheirModel(t *testing.T) {
	dir := t.TempDir()
	must.Succeed(t, compile(t, `(NP "she") -> (PRON "sie")`).Save(dir))
	model, err := transducer.Open(dir)
	must.Succeed(t, err)
	input := tree.NewNode("NP", tree.NewWord("she")).Forest()
	forest, err := transducer.NewDecoder(model, nil).Apply(input)
	must.Succeed(t, err)
	scorer := transducer.NewScorer(model, nil)
	chart, err := scorer.Chart(forest)
	must.Succeed(t, err)
	var best *transducer.Translation
	for found := range chart.KBest(false) {
		best = found.Clone()
	}
	must.Succeed(t, model.Close())

	if _, err := scorer.Chart(forest); err == nil {
		t.Error("a closed model makes a chart")
	}
	if _, err := transducer.NewDecoder(model, nil).Apply(input); err == nil {
		t.Error("a closed model decodes")
	}
	target := best.Tree()
	// Nothing refers to the model any more, so these collections unmap its files.
	runtime.GC()
	runtime.GC()
	if target.Label != "PRON" || target.Children[0].Label != "sie" {
		t.Errorf("got %v, want (PRON sie)", target)
	}
}
