package rtg_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/coppice-mt/coppice/rtg"
)

func ExampleGrammar_Best() {
	g, err := rtg.Read(strings.NewReader(`
		s
		s -> S(np fell)      # 0.8
		np -> NP(np and np)  # 0.3
		np -> NP(rain)       # 0.5
	`), "weather.rtg", rtg.Probabilities)
	if err != nil {
		log.Fatal(err)
	}
	best, err := g.Best()
	if err != nil {
		log.Fatal(err)
	}
	var derivation []rtg.EdgeID
	var follow func(state rtg.NodeID)
	follow = func(state rtg.NodeID) {
		derivation = append(derivation, best.Edges[state])
		for _, tail := range g.Graph().Tails(best.Edges[state]) {
			follow(tail)
		}
	}
	follow(g.Start())
	fmt.Printf("%s %v %.2f\n", g.Tree(derivation), g.Yield(derivation), rtg.Probabilities.Value(best.Scores[g.Start()]))
	// Output: S(NP(rain) fell) [rain fell] 0.40
}
