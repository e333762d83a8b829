package search

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

const unlimited = math.MaxInt32

// check runs a search and tests all that a result promises, however it was pruned.
func (tr *trial) check(t *testing.T, features []rerank.Feature, o Options) Result {
	t.Helper()
	r, want := must(Run(tr.chart, features, o))(t), tr.best(o.K, o.Repeats)
	fail := func(format string, args ...any) {
		t.Helper()
		t.Fatalf("seed %d, %+v: %s", tr.seed, o, fmt.Sprintf(format, args...))
	}
	if len(r.Translations) != len(want) {
		fail("got %d translations, want %d", len(r.Translations), len(want))
	}
	texts := map[string]bool{}
	for rank, got := range r.Translations {
		again := tr.chart.Translation(got.Derivation)
		rerank.Rescore(again, features...)
		gap, known := r.Gap(rank)
		switch {
		case !slices.ContainsFunc(tr.all, func(a answer) bool { return a.text == got.String() && near(a.score, got.Score) }):
			fail("no derivation gives %q the score %v", got, got.Score)
		case !slices.Equal(got.Features, again.Features):
			fail("got features %v, want %v", got.Features, again.Features)
		case rank > 0 && got.Score > r.Translations[rank-1].Score+1e-9:
			fail("rank %d is out of order", rank)
		case got.Score > want[rank].score+1e-5, o.Repeats == rerank.Drop && texts[got.String()]:
			fail("rank %d is a repeat", rank)
		case known && got.Score+gap < want[rank].score-1e-5:
			fail("rank %d has %v with a gap of %v, but the truth is %v", rank, got.Score, gap, want[rank].score)
		}
		texts[got.String()] = true
	}
	return r
}

func (tr *trial) list() Options {
	return Options{K: []int{1, 4, 25}[tr.seed/4%3], Repeats: []rerank.Repeats{rerank.Keep, rerank.Drop}[tr.seed/12%2]}
}

func TestUnlimitedSearchesAreExact(t *testing.T) {
	eachTrial(t, 1500, func(tr *trial) {
		for _, method := range []string{"cube", "beam", "kbest"} {
			o := tr.list()
			o.Method, o.Beam, o.Pool = method, unlimited, unlimited
			if r := tr.check(t, tr.features, o); r.Exact != len(r.Translations) {
				t.Errorf("seed %d: %s proved %d of %d ranks", tr.seed, method, r.Exact, len(r.Translations))
			}
		}
	})
}

func TestPrunedSearchesClaimNothingFalse(t *testing.T) {
	unproved := map[string]int{}
	eachTrial(t, 600, func(tr *trial) {
		for _, method := range Methods() {
			o := tr.list()
			o.Method, o.Beam, o.Pool, o.Budget = method, 1+int(tr.seed%7), 1+int(tr.seed%5), 10
			if r := tr.check(t, tr.features, o); r.Exact < len(r.Translations) {
				unproved[method]++
			}
		}
	})
	for _, method := range []string{"cube", "beam", "kbest", "greedy"} {
		if unproved[method] < 50 {
			t.Errorf("%s pruned in only %d cases", method, unproved[method])
		}
	}
}

func TestOtherFeaturesRerankTheList(t *testing.T) {
	eachTrial(t, 300, func(tr *trial) {
		features := slices.Clone(tr.features)
		features[0] = opaque{features[0]}
		for _, method := range []string{"cube", "beam", "kbest"} {
			r := tr.check(t, features, Options{Method: method, K: 3, Beam: unlimited, Pool: len(tr.all) + 1})
			if r.Exact != len(r.Translations) {
				t.Errorf("seed %d: %s saw the whole forest, but proved %d ranks", tr.seed, method, r.Exact)
			}
			tr.check(t, features, Options{Method: method, K: 2, Beam: unlimited, Pool: 3, Repeats: tr.list().Repeats})
		}
	})
}

func TestFeaturesWithoutWeightLeaveEverySearchExact(t *testing.T) {
	eachTrial(t, 50, func(tr *trial) {
		scorer := tr.chart.Scorer()
		weights := slices.Clone(scorer.Weights())
		for _, name := range rerank.Names(tr.features...) {
			weights[scorer.Feature(name)] = 0
		}
		c := must(scorer.WithWeights(weights).Chart(tr.chart.Forest()))(t)
		want, _ := rerank.KBest(c, 1, rerank.Keep, tr.features...)
		for _, method := range Methods() {
			r := must(Run(c, tr.features, Options{Method: method, Beam: 1, Pool: 1, Budget: 1}))(t)
			if r.Exact != 1 || !reflect.DeepEqual(r.Translations, want) {
				t.Errorf("seed %d: %s gave %+v, want %+v, proved", tr.seed, method, r, want[0])
			}
		}
	})
}

func TestGreedyClimbs(t *testing.T) {
	const cases = 200
	wrongAtStart, wrong := 0, 0
	eachTrial(t, cases, func(tr *trial) {
		start := tr.check(t, tr.features, Options{Method: "kbest", K: 1, Pool: 1}).Translations[0].Score
		end := tr.check(t, tr.features, Options{Method: "greedy", K: 1, Budget: 200, Seed: tr.seed}).Translations[0].Score
		if end < start-1e-9 {
			t.Errorf("seed %d: fell from %v to %v", tr.seed, start, end)
		}
		if !near(start, tr.all[0].score) {
			wrongAtStart++
		}
		if !near(end, tr.all[0].score) {
			wrong++
		}
	})
	if wrongAtStart < cases/5 || wrong > wrongAtStart/3 {
		t.Errorf("%d search errors are left of %d", wrong, wrongAtStart)
	}
}

// Searches share caches, which must not show in their results.
func TestResultsDoNotDependOnWhatRanBefore(t *testing.T) {
	var trials []*trial
	eachTrial(t, 100, func(tr *trial) { trials = append(trials, tr) })
	for _, method := range Methods() {
		run := func(i int) Result {
			r, _ := Run(trials[i].chart, trials[i].features, Options{Method: method, K: 3, Beam: 5, Budget: 20})
			return r
		}
		first := make([]Result, len(trials))
		parallel.For(4, len(trials), func(_, i int) { first[i] = run(i) })
		for i := range slices.Backward(trials) {
			if cold, warm := run(i), run(i); !reflect.DeepEqual(cold, first[i]) || !reflect.DeepEqual(warm, first[i]) {
				t.Errorf("seed %d: %s gave two results", trials[i].seed, method)
			}
		}
	}
}

// derivations lists all derivations of a node, as edges in preorder.
func derivations(g *rtg.Graph, n rtg.NodeID) (all [][]rtg.EdgeID) {
	for e, end := g.Edges(n); e < end; e++ {
		partial := [][]rtg.EdgeID{{e}}
		for _, tail := range g.Tails(e) {
			var longer [][]rtg.EdgeID
			for _, below := range derivations(g, tail) {
				for _, d := range partial {
					longer = append(longer, slices.Concat(d, below))
				}
			}
			partial = longer
		}
		all = append(all, partial...)
	}
	return all
}

func TestHypergraphHoldsEachDerivationWithItsFeatures(t *testing.T) {
	eachTrial(t, 300, func(tr *trial) {
		h := tr.check(t, tr.features, Options{Method: "cube", K: 1, Beam: unlimited, Hypergraph: true}).Hypergraph
		tr.check(t, tr.features, Options{K: 2, Beam: 1}) // overwrites the search's memory
		left := slices.Clone(tr.all)
		for _, d := range derivations(h.Graph(), rtg.NodeID(h.Graph().NumNodes()-1)) {
			got := transducer.Translation{Chart: tr.chart, Words: h.Words(d)}
			for _, e := range d {
				for _, f := range h.AppendFeatures(nil, e) {
					got.Add(f.Feature, f.Value)
				}
			}
			at := slices.IndexFunc(left, func(a answer) bool { return a.text == got.String() && near(a.score, got.Score) })
			if at < 0 {
				t.Fatalf("seed %d: the forest has no further %q at %v", tr.seed, &got, got.Score)
			}
			left = slices.Delete(left, at, at+1)
		}
		if len(left) > 0 {
			t.Errorf("seed %d: the hypergraph lacks %v", tr.seed, left)
		}
	})
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]Options{
		`found search "cubes"`: {Method: "cubes"},
		"use search kbest":     {Method: "beam", Repeats: rerank.Sum},
		"use search cube":      {Method: "greedy", Hypergraph: true},
		"none below 0":         {Beam: -1},
		"found NaN":            {MBR: math.NaN()},
	} {
		if _, err := Run(nil, nil, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got error %v, want %q", o, err, want)
		}
	}
}

// One rule over forty words has 4^40 cells, and no bound tells them apart early.
func TestRulesWithManyTailsDoNotStall(t *testing.T) {
	const width = 40
	table, input := "", tree.NewNode("S")
	var source, target []string
	for i := range width {
		source, target = append(source, fmt.Sprintf("x%d:W", i)), append(target, fmt.Sprint("x", i))
		input.Children = append(input.Children, tree.NewNode("W", tree.NewWord("w")))
	}
	for _, word := range synthetic.Words {
		table += fmt.Sprintf("(W \"w\") -> %q\n", word)
	}
	table += fmt.Sprintf("(S %s) -> %s\n", strings.Join(source, " "), strings.Join(target, " "))
	rules := compileRules(t, strings.NewReader(table))
	forest := must(transducer.NewDecoder(rules, nil).Apply(input.Forest()))(t)
	for seed := range uint64(8) {
		features := []rerank.Feature{rerank.NewLanguageModel("lm", randomModel(t, rand.New(rand.NewPCG(seed, 0))), tree.Form, rules)}
		scorer := transducer.NewScorer(rules, nil, "lm")
		c := must(scorer.WithWeights(scorer.Vector(map[string]float64{"lm": 1})).Chart(forest))(t)
		cube := must(Run(c, features, Options{Method: "cube"}))(t).Translations[0]
		if pool := must(Run(c, features, Options{Method: "kbest"}))(t).Translations[0]; cube.Score < pool.Score-1e-9 {
			t.Errorf("seed %d: cube finds %v, but reranking finds %v", seed, cube.Score, pool.Score)
		}
	}
}
