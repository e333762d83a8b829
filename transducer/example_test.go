package transducer_test

import (
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// The verb phrase has two target components, which the sentence puts on either
// side of the adverb.
const table = `
(S x0:NP x1:VP x2:ADV) -> x0 x1.0 x2 x1.1 ; logp=-0.1
(S x0:NP x1:VP x2:ADV) -> x2 x1.0 x0 x1.1 ; logp=-0.7
(VP "left") -> "ist" | "gegangen"         ; logp=-0.2
(NP "she") -> "sie"
(ADV "today") -> "heute"
`

func Example() {
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "") {
		if err == nil {
			err = compiler.Add(rule)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	model := compiler.Model()

	input := tree.NewNode("S", tree.NewNode("NP", tree.NewWord("she")),
		tree.NewNode("VP", tree.NewWord("left")), tree.NewNode("ADV", tree.NewWord("today")))
	forest, err := transducer.NewDecoder(model, nil).Apply(input.Forest())
	if err != nil {
		log.Fatal(err)
	}

	scorer := transducer.NewScorer(model, nil)
	chart, err := scorer.WithWeights(scorer.Vector(map[string]float64{"logp": 1})).Chart(forest)
	if err != nil {
		log.Fatal(err)
	}
	for t := range chart.KBest(true) {
		fmt.Printf("%.1f %s\n", t.Score, t)
	}
	// Output:
	// -0.3 sie ist heute gegangen
	// -0.9 heute ist sie gegangen
}

// Thirty words in all their bracketings give each string 10^15 derivations.
func TestDistinctStringsDoNotStall(t *testing.T) {
	m := compile(t, `(X x0:W x1:W) -> x0 x1
(X x0:X' x1:W) -> x0 x1
(X x0:W x1:X') -> x0 x1
(X x0:X' x1:X') -> x0 x1
(X' x0:W x1:W) -> x0 x1
(X' x0:X' x1:W) -> x0 x1
(X' x0:W x1:X') -> x0 x1
(X' x0:X' x1:X') -> x0 x1
(W "a") -> "a"
(W "b") -> "b"
(W "b") -> "c"`)
	words := strings.Fields(strings.Repeat("a ", 14) + "b b " + strings.Repeat("a ", 14))
	input := tree.NewNode("X")
	for _, w := range words {
		input.Children = append(input.Children, tree.NewNode("W", tree.NewWord(w)))
	}
	f, err := transducer.NewDecoder(m, nil).Apply(tree.Binarize(input.Forest(), tree.All))
	if err != nil {
		t.Fatal(err)
	}
	chart, err := transducer.NewScorer(m, nil).Chart(f)
	if err != nil {
		t.Fatal(err)
	}
	if got := len(listAll(chart, true)); got != 4 {
		t.Errorf("%d distinct strings, want 4", got)
	}
	forced, err := chart.Force(words, 1)
	const catalan29 = "1002242216651368"
	if err != nil || forced.Count.String() != catalan29 {
		t.Errorf("forcing counts %v derivations (%v), want %s", forced.Count, err, catalan29)
	}
}
