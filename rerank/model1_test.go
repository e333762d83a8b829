package rerank_test

import (
	"context"
	"math"
	"testing"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn"
)

func TestModel1FollowsItsFormula(t *testing.T) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	source := tree.NewNode("S", tree.NewNode("X", tree.NewWord("a")), tree.NewNode("X", tree.NewWord("b"))).Forest()
	pair := func(links string, words ...string) *learn.Pair {
		sure, _, err := align.ParseLinks([]byte(links))
		check(err)
		return &learn.Pair{Source: source, Words: words, Alignments: []learn.Alignment{{Links: sure}}}
	}
	table, err := learn.NewTable(learn.Defaults())
	check(err)
	defer func() { check(table.Close()) }()
	check(table.Learn(context.Background(), func(yield func(*learn.Pair, error) bool) {
		_ = yield(pair("0-0 1-1", "A", "B"), nil) && yield(pair("0-0", "B", "C"), nil)
	}, "ghkm", "model1"))
	var compiler transducer.Compiler
	for rule, err := range table.Rules(context.Background()) {
		check(err)
		check(compiler.Add(rule))
	}
	rules := compiler.Model()
	model1, ok := rerank.NewModel1(rules)
	if !ok {
		t.Fatal("the table is missing")
	}
	f, err := transducer.NewDecoder(rules, nil).Apply(source)
	check(err)
	chart, err := transducer.NewScorer(rules, nil).Chart(f)
	check(err)

	// The links are a-A, a-B, b-B, b-null and null-C, once each.
	want := map[string][2]float64{
		"A B": {(0.5 / 3) * (1.0 / 3), (1.5 / 3) * (1.5 / 3)},
		"B C": {(1.0 / 3) * (1.0 / 3), (0.5 / 3) * (1.5 / 3)},
	}
	for translation := range chart.KBest(true) {
		if p, listed := want[translation.String()]; listed {
			var got [2]float64
			if model1.Evaluate(translation, got[:]); math.Abs(got[0]-math.Log(p[0]))+math.Abs(got[1]-math.Log(p[1])) > 1e-9 {
				t.Errorf("%s: got %v, want the logarithms of %v", translation, got, p)
			}
			delete(want, translation.String())
		}
	}
	if len(want) > 0 {
		t.Errorf("never met %v", want)
	}
}
