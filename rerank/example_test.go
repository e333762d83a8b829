package rerank_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// stutter is a feature of our own: it counts words that repeat the word before.
type stutter struct{}

func (stutter) Names() []string { return []string{"stutter"} }

func (stutter) Evaluate(t *transducer.Translation, values []float64) {
	for i := 1; i < len(t.Words); i++ {
		if t.Chart.Form(t.Words[i]) == t.Chart.Form(t.Words[i-1]) {
			values[0]++
		}
	}
}

// A feature needs two methods, a name that the scorer knows, and a weight.
// Package search takes the same features.
func ExampleFeature() {
	model := compile(`
(NP x0:REL x1:DET "cat") -> x0 x1 "Katze"
(REL "who") -> "die"    ; logp=-0.1
(REL "who") -> "welche" ; logp=-0.9
(DET "the") -> "die"
`)
	input := tree.NewNode("NP", tree.NewNode("REL", tree.NewWord("who")), tree.NewNode("DET", tree.NewWord("the")), tree.NewWord("cat"))
	forest, err := transducer.NewDecoder(model, nil).Apply(input.Forest())
	if err != nil {
		log.Fatal(err)
	}

	scorer := transducer.NewScorer(model, nil, rerank.Names(stutter{})...)
	chart, err := scorer.WithWeights(scorer.Vector(map[string]float64{"logp": 1, "stutter": -2})).Chart(forest)
	if err != nil {
		log.Fatal(err)
	}
	list, _ := rerank.KBest(chart, 100, rerank.Drop, stutter{})
	for _, t := range list {
		fmt.Printf("%.1f %s\n", t.Score, t)
	}
	// Output:
	// -0.9 welche die Katze
	// -2.1 die die Katze
}

func compile(table string) *transducer.Model {
	compiler := new(transducer.Compiler)
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "coppice") {
		if err != nil {
			log.Fatal(err)
		}
		if err := compiler.Add(rule); err != nil {
			log.Fatal(err)
		}
	}
	return compiler.Model()
}
