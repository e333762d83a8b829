package search_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// The rules prefer "ist ... gefahren", but the language model has seen "heute
// abgereist", across a gap between two rules.
const (
	rules = `
(S x0:VP x1:ADV) -> "sie" x0.0 x1 x0.1
(VP "left") -> "ist" | "gefahren"  ; logp=-0.2
(VP "left") -> "ist" | "abgereist" ; logp=-0.6
(ADV "today") -> "heute"
`
	arpa = `\data\
ngram 1=8
ngram 2=1

\1-grams:
-3	<unk>
-99	<s>
-1	</s>
-1	sie
-1	ist
-1	heute	-0.5
-2	gefahren
-2	abgereist

\2-grams:
-0.5	heute abgereist

\end\
`
)

func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(rules), "rules", "") {
		if err := compiler.Add(check(rule, err)); err != nil {
			log.Fatal(err)
		}
	}
	model := compiler.Model()
	grams := check(ngram.ReadARPA(strings.NewReader(arpa), "arpa"))
	features := []rerank.Feature{rerank.NewLanguageModel("lm", grams, tree.Form, model)}
	scorer := transducer.NewScorer(model, nil, rerank.Names(features...)...)
	scorer = scorer.WithWeights(scorer.Vector(map[string]float64{"logp": 1, "lm": 0.5}))

	input := tree.NewNode("S", tree.NewNode("VP", tree.NewWord("left")), tree.NewNode("ADV", tree.NewWord("today")))
	forest := check(transducer.NewDecoder(model, nil).Apply(input.Forest()))
	found := check(search.Run(check(scorer.Chart(forest)), features, search.Options{Method: "cube", K: 2}))
	for rank, t := range found.Translations {
		fmt.Printf("%.2f %s, exact: %v\n", t.Score, t, rank < found.Exact)
	}
	// Output:
	// -2.85 sie ist heute abgereist, exact: true
	// -3.45 sie ist heute gefahren, exact: true
}
