package learn_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// Minimal tree-to-string rules from two phrases, one of which is reordered.
func Example() {
	phrase := func(adjective string, words []string, links ...align.Link) *learn.Pair {
		source := tree.NewNode("NP", tree.NewNode("A", tree.NewWord(adjective)), tree.NewNode("N", tree.NewWord("wine")))
		return &learn.Pair{Source: source.Forest(), Words: words, Alignments: []learn.Alignment{{Links: links}}}
	}
	corpus := func(yield func(*learn.Pair, error) bool) {
		_ = yield(phrase("red", []string{"vin", "rouge"}, align.Link{Source: 0, Target: 1}, align.Link{Source: 1, Target: 0}), nil) &&
			yield(phrase("good", []string{"bon", "vin"}, align.Link{Source: 0, Target: 0}, align.Link{Source: 1, Target: 1}), nil)
	}

	options := learn.Defaults()
	options.Compose, options.Whole = 1, 0
	options.Features, options.Smoothing = []string{"egfp"}, "none"
	table, err := learn.NewTable(options)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = table.Close() }()
	if err := table.Learn(context.Background(), corpus, "ghkm"); err != nil {
		log.Fatal(err)
	}
	for rule, err := range table.Rules(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		for _, it := range rule.Source {
			fmt.Print(it.Label, " ")
		}
		fmt.Print("->")
		for _, it := range rule.Target[0] {
			if it.Kind == transducer.Frontier {
				it.Label = fmt.Sprint("x", it.Var)
			}
			fmt.Print(" ", it.Label)
		}
		probability := 1.0 // a feature of 0 is left out
		for _, f := range rule.Features {
			probability = math.Exp(f.Value)
		}
		fmt.Printf("  %.1f\n", probability)
	}
	// Output:
	// A red -> rouge  1.0
	// A good -> bon  1.0
	// N wine -> vin  1.0
	// NP A N -> x0 x1  0.5
	// NP A N -> x1 x0  0.5
}
