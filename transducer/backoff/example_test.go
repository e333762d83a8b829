package backoff_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// No rule knows the phrase or the name: glue joins the two words in either order,
// and keep copies the name.
func Example() {
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(`(V "sings") -> "singt"`), "rules", "") {
		if err == nil {
			err = compiler.Add(rule)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	model, names := compiler.Model(), []string{"glue", "keep"}
	chain, err := backoff.Chain(names...)
	if err != nil {
		log.Fatal(err)
	}

	input := tree.NewNode("S", tree.NewNode("N", tree.NewWord("Ada")), tree.NewNode("V", tree.NewWord("sings")))
	forest, err := transducer.NewDecoder(model, chain).Apply(input.Forest())
	if err != nil {
		log.Fatal(err)
	}
	scorer := transducer.NewScorer(model, chain)
	chart, err := scorer.WithWeights(scorer.Vector(backoff.Weights(names))).Chart(forest)
	if err != nil {
		log.Fatal(err)
	}
	for translation := range chart.KBest(true) {
		fmt.Println(translation)
	}
	fmt.Println("without back-off:", backoff.Unneeded(forest))
	// Output:
	// Ada singt
	// singt Ada
	// without back-off: false
}
