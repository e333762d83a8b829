package transducer_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

func TestGrammarHasTheDerivationsOfTheChart(t *testing.T) {
	for seed := range uint64(200) {
		c := synthetic.New(seed)
		if len(c.Derivations) == 0 {
			continue
		}
		var text bytes.Buffer
		if err := must.Get(must.Get(c.Chart()).Grammar()).Write(&text, rtg.Probabilities); err != nil {
			t.Fatal(err)
		}
		g := must.Get(rtg.Read(&text, "export", rtg.Probabilities))
		weights := make([]kbest.Weight, g.Graph().NumEdges())
		for e := range weights {
			weights[e] = kbest.Weight{Score: g.Weight(rtg.EdgeID(e)), Choices: []kbest.Choice{{}}}
		}
		var lister kbest.Lister
		lister.ResetCyclic(g.Graph(), weights, must.Get(g.Best()).Edges)
		for rank, want := range c.Derivations {
			score, _ := lister.Score(g.Start(), rank)
			var edges []rtg.EdgeID
			for _, step := range lister.Append(nil, g.Start(), rank) {
				edges = append(edges, step.Edge)
			}
			words := strings.ReplaceAll(strings.Join(g.Yield(edges), " "), `"`, "")
			fits := func(d synthetic.Derivation) bool {
				return math.Abs(d.Score-score) < 1e-9 && (d.Discontiguous || d.Text() == words)
			}
			if math.Abs(score-want.Score) > 1e-9 || !slices.ContainsFunc(c.Derivations, fits) {
				t.Fatalf("seed %d: rank %d is %q at %v, want %q at %v", seed, rank, words, score, want.Text(), want.Score)
			}
		}
		if _, more := lister.Score(g.Start(), len(c.Derivations)); more {
			t.Errorf("seed %d: the grammar has more than %d derivations", seed, len(c.Derivations))
		}
	}
}
