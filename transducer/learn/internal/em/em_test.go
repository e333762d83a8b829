package em

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree/deptreetest"
)

var usual = Options{Rounds: 5, Size: 3, Slack: 1, Beam: 16}

func train(t *testing.T, pairs []deptree.Pair, o Options) *Grammar {
	t.Helper()
	g, err := Train(t.Context(), pairs, o)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func randomCorpus(seed uint64, pairs, words int, oneSided bool) []deptree.Pair {
	r := rand.New(rand.NewPCG(seed, 0))
	corpus := make([]deptree.Pair, pairs)
	for i := range corpus {
		if corpus[i] = deptreetest.RandomPair(r, words); oneSided {
			corpus[i] = deptree.Pair{Source: corpus[i].Source}
		}
	}
	return corpus
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }

func TestValuesEqualBruteForce(t *testing.T) {
	ambiguous := 0
	for seed := range uint64(240) {
		oneSided, words := seed%4 == 0, 3
		if oneSided {
			words = 7
		} else if seed%8 == 1 {
			words = 4
		}
		o := Options{Size: 1 + int(seed%3), Slack: 1000, Beam: 1000}
		g := train(t, randomCorpus(seed, 1, words, oneSided), o)
		if compareWithBruteForce(t, g, o.Size, rand.New(rand.NewPCG(seed, 1))) > 20 {
			ambiguous++
		}
	}
	if ambiguous < 60 {
		t.Errorf("only %d cases had more than 20 derivations", ambiguous)
	}
}

// compareWithBruteForce gives g random weights, checks all that is computed from
// its first chart, and returns the number of derivations.
func compareWithBruteForce(t *testing.T, g *Grammar, size int, r *rand.Rand) int {
	t.Helper()
	weight := map[string]float64{}
	for i := range g.Entries {
		weight[g.Entries[i].Text] = 0.05 + r.Float64()
		g.Entries[i].LogProbability = math.Log(weight[g.Entries[i].Text])
	}
	c := g.charts[0]
	all := derivations(c.pair, c.cells[c.root()], size)
	want := sum(all, weight)
	if len(want.through) != len(c.cells) || len(want.counts) != len(g.Entries) {
		t.Fatalf("%d cells and %d entries, want %d and %d", len(c.cells), len(g.Entries), len(want.through), len(want.counts))
	}
	v := insideOutside(&c.graph, rtg.LogSum{}, g.weights(c))
	for n, nodes := range c.cells {
		inside := sum(derivations(c.pair, nodes, size), weight).total
		if got := math.Exp(v.inside[n]); !near(got, inside) {
			t.Fatalf("inside of %v = %g, want %g", nodes, got, inside)
		}
		if got, outside := math.Exp(v.outside[n]), want.through[nodes]/inside; !near(got, outside) {
			t.Fatalf("outside of %v = %g, want %g", nodes, got, outside)
		}
	}
	counts, _, _ := g.expect(t.Context(), g.weights)
	for i, entry := range g.Entries {
		if !near(counts[i], want.counts[entry.Text]) {
			t.Fatalf("count of %s = %g, want %g", entry.Text, counts[i], want.counts[entry.Text])
		}
	}
	best := 1.0
	for _, step := range g.Viterbi(0) {
		best *= weight[step.Text]
	}
	if !near(best, want.best) {
		t.Fatalf("the Viterbi derivation weighs %g, want %g", best, want.best)
	}
	return len(all)
}

func TestLikelihoodNeverFalls(t *testing.T) {
	for seed := range uint64(24) {
		o := Options{Rounds: 12, Size: 1 + int(seed%3), Slack: int(seed % 4), Beam: 2 + int(seed%5)}
		l := train(t, randomCorpus(seed, 25, 6, seed%8 >= 6), o).LogLikelihoods
		for round := 1; round < len(l); round++ {
			if !(l[round] >= l[round-1]-1e-9) {
				t.Fatalf("seed %d: the likelihood fell in round %d: %v", seed, round, l)
			}
		}
		if len(l) != 13 || l[12] >= 0 || o.Size > 1 && l[12] < l[0]+1 {
			t.Errorf("seed %d: found %v, want 13 rising logarithms of probabilities", seed, l)
		}
	}
}

func TestProbabilitiesOfAStateSumToOne(t *testing.T) {
	g := train(t, randomCorpus(1, 40, 6, false), usual)
	totals := make([]float64, g.states)
	for _, e := range g.Entries {
		totals[e.state] += math.Exp(e.LogProbability)
	}
	for state, total := range totals {
		if !near(total, 1) {
			t.Errorf("state %d sums to %g", state, total)
		}
	}
}

func TestViterbiCoversEachWordOnce(t *testing.T) {
	corpus := randomCorpus(2, 200, 9, false)
	g := train(t, corpus, Options{Rounds: 1, Size: 2, Beam: 1})
	for i, p := range corpus {
		var source, target []int32
		for _, step := range g.Viterbi(i) {
			source, target = append(source, step.Source...), append(target, step.Target...)
		}
		for tree, words := range map[*deptree.Tree][]int32{p.Source: source, p.Target: target} {
			slices.Sort(words)
			if len(words) != tree.Len()-1 || len(slices.Compact(words)) != tree.Len()-1 {
				t.Fatalf("pair %d: covered %v of %d words", i, words, tree.Len()-1)
			}
		}
	}
}

func TestNullTreeletsAndBareFrontiersFold(t *testing.T) {
	// "the" has no counterpart, and "na" comes between a verb and its object.
	p := deptreetest.Pair("await/0/root the/3/det bus/1/obj", "čekej/0/root na/1/prep autobus/2/obj", "0-0 2-2")
	g := train(t, []deptree.Pair{p}, Options{Size: 1, Beam: 16})
	for i := range g.Entries { // rule out the rival that pairs "bus" with "na" first
		if e := &g.Entries[i]; strings.Contains(e.Text, `"na"`) && !strings.HasPrefix(e.Text, "x0") {
			e.LogProbability = math.Inf(-1)
		}
	}
	var texts []string
	for _, step := range g.Viterbi(0) {
		texts = append(texts, step.Text)
	}
	want := []string{
		`#(x0:root) ||| #(x0:root)`,
		`root("await" x0:obj) ||| root("čekej" x0:prep)`,
		`x0:obj ||| prep("na" x0:obj)`,
		`obj(x0:det "bus") ||| obj("autobus")`,
		`det("the") ||| -`,
	}
	if !slices.Equal(texts, want) {
		t.Errorf("found derivation\n%s", strings.Join(texts, "\n"))
	}
	var occurrences []string
	for _, occurrence := range g.Occurrences(0, 0.01) {
		occurrences = append(occurrences, fmt.Sprintf("%v %v %.2f", occurrence.Root, occurrence.Frontiers, occurrence.Count))
	}
	if want := []string{"{0 0} [{2 2}] 1.00", "{2 2} [] 1.00", "{3 3} [{0 0}] 1.00"}; !slices.Equal(slices.Sorted(slices.Values(occurrences)), want) {
		t.Errorf("found occurrences %q, want %q", occurrences, want)
	}
}

func TestWideHeadsStayPolynomial(t *testing.T) {
	const dependents = 40
	fan := "h/0/root" + strings.Repeat(" w/1/dep", dependents)
	var reversed strings.Builder
	for i := 1; i <= dependents; i++ {
		fmt.Fprintf(&reversed, "%d-%d ", i, dependents+1-i)
	}
	for _, links := range []string{"", "0-0 " + reversed.String()} {
		g := train(t, []deptree.Pair{deptreetest.Pair(fan, fan, links)}, usual)
		c := g.charts[0]
		if edges := c.graph.NumEdges(); edges > dependents*usual.Beam*usual.Beam {
			t.Errorf("the chart has %d edges", edges)
		}
		if kept := insideOutside(&c.graph, rtg.Viterbi{}, c.kept).total(); int(kept) != len(c.pair.Links) {
			t.Errorf("the best derivation keeps %v links of %d", kept, len(c.pair.Links))
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	corpus := randomCorpus(3, 100, 7, false)
	one, many := usual, usual
	one.Threads, many.Threads = 1, 5
	a, b := train(t, corpus, one), train(t, corpus, many)
	if !reflect.DeepEqual(a.Entries, b.Entries) || !slices.Equal(a.LogLikelihoods, b.LogLikelihoods) {
		t.Error("the grammars differ")
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Train(ctx, randomCorpus(1, 50, 3, false), Options{Size: 1, Beam: 1, Threads: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("found %v, want the cancellation", err)
	}
}
