package learn

import (
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// reachable learns from pairs, and returns how many of those tried its rules
// derive with no back-off.
func reachable(tb testing.TB, o Options, name string, pairs, tried []*Pair) (n int) {
	tb.Helper()
	must := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	var compiler transducer.Compiler
	forEachRule(tb, filledTable(tb, o, corpusFrom(pairs...), name), func(r *transducer.Rule) { must(compiler.Add(r)) })
	model := compiler.Model()
	decoder, scorer := transducer.NewDecoder(model, nil), transducer.NewScorer(model, nil)
	for p, err := range checked(corpusFrom(tried...)) {
		must(err)
		forest, err := decoder.Apply(tree.Binarize(p.Source, o.Binarize))
		must(err)
		chart, err := scorer.Chart(forest)
		must(err)
		forced, err := chart.Force(p.Words, 1)
		must(err)
		n += len(forced.Best)
	}
	return n
}

func TestMinimalRulesDeriveEveryPair(t *testing.T) {
	for seed := range 60 {
		d, o := newDice(seed), unlimited()
		o.Binarize = tree.Binarization(d.pick("none", "left", "right", "head", "all"))
		o.Attach, o.States = d.pick("top", "previous", "next", "all"), d.pick("label", "role", "none")
		o.MaxRank, o.MinPosterior = 1+d.IntN(4), 0.5 // the best tree is never pruned
		pairs := []*Pair{d.pair(9, dice.phrases), d.pair(9, dice.dependencies), asText(d.pair(9, dice.phrases))}
		pairs = append(pairs, &Pair{Source: d.parses(t, 4), Target: d.phrases(5), Alignments: []Alignment{{Links: d.links(4, 5)}}})
		pairs = append(pairs, &Pair{Source: d.phrases(3).Forest(), Words: []string{"not", "aligned"}})
		for _, name := range []string{"ghkm", "mbot"} {
			if n := reachable(t, o, name, pairs, pairs); n != len(pairs) {
				t.Fatalf("seed %d: %s derives %d of %d pairs", seed, name, n, len(pairs))
			}
		}
	}
}
