package contextual

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/transducer"
)

// The rules do not know which verb "play" is, nor where an adjective goes. The
// corpus tells both, though it has neither of these two sentences.
func Example() {
	const rules = `
(VP x0:VB x1:NP) -> x0 x1
(NP x0:JJ x1:NN) -> x0 x1
(NP x0:JJ x1:NN) -> x1 x0
(VB "play") -> "toca"
(VB "play") -> "juega"
(JJ "big") -> "BIG"
(JJ "red") -> "RED"
(NN "flute") -> "FLUTE"
(NN "golf") -> "GOLF"`
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(rules), "rules", "") {
		if err == nil {
			err = compiler.Add(rule)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	table := compiler.Model()
	model, err := Train(context.Background(), toyCorpus)
	if err != nil {
		log.Fatal(err)
	}
	scorer := transducer.NewScorer(table, nil).WithLocal(model)
	scorer = scorer.WithWeights(scorer.Vector(Weights()))

	for _, words := range [][2]string{{"big", "flute"}, {"red", "golf"}} {
		forest, err := transducer.NewDecoder(table, nil).Apply(phrase("play", words[0], words[1]))
		if err != nil {
			log.Fatal(err)
		}
		chart, err := scorer.Chart(forest)
		if err != nil {
			log.Fatal(err)
		}
		for best := range chart.KBest(false) {
			fmt.Println(best)
			break
		}
	}
	// Output:
	// toca BIG FLUTE
	// juega GOLF RED
}
