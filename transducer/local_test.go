package transducer_test

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// riverside counts the word "Ufer" in sentences that begin with "river".
type riverside struct{}

func (riverside) Names() []string { return []string{"riverside"} }

func (riverside) ForChart(c *transducer.Chart) transducer.StepFunc {
	river := c.Forest().Input().Best().Leaves()[0].Label == "river"
	shore, _ := c.Find("Ufer")
	return func(step kbest.Step, values []float64) {
		if river && slices.Contains(c.Yield(step.Choice), shore) {
			values[0] = 1
		}
	}
}

func ExampleLocalFeature() {
	const rules = `
(NP x0:N x1:N) -> x0 x1
(N "river") -> "Fluss"
(N "state") -> "Staat"
(N "bank") -> "Bank" ; logp=-0.2
(N "bank") -> "Ufer" ; logp=-1.7`
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(rules), "rules", "") {
		if err == nil {
			err = compiler.Add(rule)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	model := compiler.Model()
	scorer := transducer.NewScorer(model, nil).WithLocal(riverside{})
	scorer = scorer.WithWeights(scorer.Vector(map[string]float64{"logp": 1, "riverside": 2}))

	for _, first := range []string{"state", "river"} {
		input := tree.NewNode("NP", tree.NewNode("N", tree.NewWord(first)), tree.NewNode("N", tree.NewWord("bank")))
		forest, err := transducer.NewDecoder(model, nil).Apply(input.Forest())
		if err != nil {
			log.Fatal(err)
		}
		chart, err := scorer.Chart(forest)
		if err != nil {
			log.Fatal(err)
		}
		for t := range chart.KBest(true) {
			fmt.Printf("%.1f %s\n", t.Score, t)
		}
	}
	// Output:
	// -0.2 Staat Bank
	// -1.7 Staat Ufer
	// 0.3 Fluss Ufer
	// -0.2 Fluss Bank
}

func TestLocalFeaturesAreListedAsBruteForceHasThem(t *testing.T) {
	for seed := range uint64(300) {
		c := synthetic.New(seed)
		chart := must.Get(synthetic.WithContext(must.Get(c.Chart()), 0.7))
		// The second round reweighs the chart, with each sign turned.
		for _, sign := range []float64{1, -1} {
			var want []float64
			for _, d := range c.Derivations {
				want = append(want, sign*(d.Score+0.7*d.Context))
			}
			slices.SortFunc(want, func(a, b float64) int { return cmp.Compare(b, a) })
			var listed, evaluated []float64
			for translation := range chart.KBest(false) {
				listed, evaluated = append(listed, translation.Score), append(evaluated, chart.Translation(translation.Derivation).Score)
			}
			near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
			if !slices.EqualFunc(listed, want, near) || !slices.EqualFunc(evaluated, want, near) {
				t.Fatalf("seed %d, sign %v: listed %v and evaluated %v, want %v", seed, sign, listed, evaluated, want)
			}
			turned := slices.Clone(chart.Scorer().Weights())
			for i := range turned {
				turned[i] = -turned[i]
			}
			chart = must.Get(chart.Reweigh(chart.Scorer().WithWeights(turned)))
		}
	}
}
