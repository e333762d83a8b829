package transducer_test

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

const tolerance = 1e-9

// describe spells out a derivation. Each rule of a case has a feature of its
// own, so this tells which rules were used.
func describe(text string, features map[string]float64) string {
	for _, name := range slices.Sorted(maps.Keys(features)) {
		text += fmt.Sprintf(" %s=%.6f", name, features[name])
	}
	return text
}

func describeTranslation(t *transducer.Translation) string {
	features := map[string]float64{}
	for _, f := range t.Features {
		features[t.Chart.Scorer().Features()[f.Feature]] = f.Value
	}
	return describe(t.String(), features)
}

// checkList wants the given scores in order, and the given derivations in any
// order, since ties may break either way.
func checkList(t *testing.T, got []*transducer.Translation, want []synthetic.Derivation, textOnly bool) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d entries, want %d", len(got), len(want))
	}
	var gotSet, wantSet []string
	for i, w := range want {
		if math.Abs(got[i].Score-w.Score) > tolerance || math.Abs(got[i].Chart.Translation(got[i].Derivation).Score-w.Score) > tolerance {
			t.Fatalf("entry %d scores %v, want %v", i, got[i].Score, w.Score)
		}
		if textOnly {
			gotSet, wantSet = append(gotSet, fmt.Sprintf("%s %.5f", got[i], got[i].Score+1e3)), append(wantSet, fmt.Sprintf("%s %.5f", w.Text(), w.Score+1e3))
		} else {
			gotSet, wantSet = append(gotSet, describeTranslation(got[i])), append(wantSet, describe(w.Text(), w.Features))
		}
	}
	slices.Sort(gotSet)
	slices.Sort(wantSet)
	if !slices.Equal(gotSet, wantSet) {
		t.Fatal(cmp.Diff(wantSet, gotSet))
	}
}

func listAll(c *transducer.Chart, distinct bool) (all []*transducer.Translation) {
	for t := range c.KBest(distinct) {
		all = append(all, t.Clone())
	}
	return all
}

func checkForced(t *testing.T, c *synthetic.Case, chart *transducer.Chart, reference string) {
	t.Helper()
	want := slices.DeleteFunc(slices.Clone(c.Derivations), func(d synthetic.Derivation) bool { return d.Text() != reference })
	got, err := chart.Force(strings.Fields(reference), len(want)+1)
	if err != nil {
		t.Fatal(err)
	}
	checkList(t, got.Best, want, false)
	sum := 0.0
	for _, d := range want {
		sum += math.Exp(d.Score)
	}
	if got.Count.Int64() != int64(len(want)) || !cmp.Equal(got.LogSum, math.Log(sum), cmpopts.EquateApprox(0, tolerance)) {
		t.Fatalf("forcing %q: count %v and log sum %v, want %d and %v", reference, got.Count, got.LogSum, len(want), math.Log(sum))
	}
	for _, word := range strings.Fields(reference) {
		written := slices.ContainsFunc(c.Derivations, func(d synthetic.Derivation) bool { return slices.Contains(d.Components[0], word) })
		if slices.Contains(got.Missing, word) == written {
			t.Fatalf("forcing %q: missing words are %q, which is wrong about %s", reference, got.Missing, word)
		}
	}
}

func TestEqualsBruteForce(t *testing.T) {
	const cases = 3000
	var derivable, ambiguous, repeating, discontiguous int
	for seed := range uint64(cases) {
		c := synthetic.New(seed)
		chart, err := c.Chart()
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var distinct []synthetic.Derivation
		seen := map[string]bool{}
		for _, d := range c.Derivations {
			if !seen[d.Text()] {
				seen[d.Text()], distinct = true, append(distinct, d)
			}
		}
		ok := t.Run("", func(t *testing.T) {
			checkList(t, listAll(chart, false), c.Derivations, false)
			checkList(t, listAll(chart, true), distinct, true)
			random := rand.New(rand.NewPCG(seed, 1))
			checkForced(t, c, chart, strings.Repeat(synthetic.Words[random.IntN(4)]+" ", random.IntN(3))+"a")
			if len(distinct) == 0 {
				return
			}
			checkForced(t, c, chart, distinct[0].Text())
			checkForced(t, c, chart, c.Derivations[random.IntN(len(c.Derivations))].Text())
			checkCount(t, chart, len(c.Derivations))
			best := listAll(chart, true)[0]
			if leaves := best.Tree().Leaves(); len(leaves) != len(best.Words) || len(best.Origins()) != len(best.Words) {
				t.Fatalf("the tree or the origins of %q have other lengths", best)
			}
		})
		if !ok {
			t.Fatalf("seed %d", seed)
		}
		derivable += min(len(c.Derivations), 1)
		ambiguous += min(len(distinct)/2, 1)
		repeating += min(len(c.Derivations)-len(distinct), 1)
		if slices.ContainsFunc(c.Derivations, func(d synthetic.Derivation) bool { return d.Discontiguous }) {
			discontiguous++
		}
	}
	t.Logf("of %d cases: %d derivable, %d ambiguous, %d repeat a string, %d discontiguous", cases, derivable, ambiguous, repeating, discontiguous)
	if min(derivable, ambiguous) < cases/2 || min(repeating, discontiguous) < cases/3 {
		t.Error("too few cases are interesting")
	}
}

func checkCount(t *testing.T, chart *transducer.Chart, want int) {
	t.Helper()
	f := chart.Forest()
	rules := func(e rtg.EdgeID) *big.Int { return big.NewInt(int64(len(chart.Weights()[e].Choices))) }
	if got := forest.Inside(f.Graph(), rtg.Counting{}, rules)[f.Root()]; got.Int64() != int64(want) {
		t.Fatalf("the forest counts %v derivations, want %d", got, want)
	}
}

// The source model must not notice the order of the table, its target words or
// its features; and rules must survive both text and files.
func TestModelKeepsRules(t *testing.T) {
	dir := t.TempDir()
	for seed := range uint64(100) {
		c := synthetic.New(seed)
		compiled, err := c.Model()
		if err != nil {
			t.Fatal(err)
		}
		if err := compiled.Save(dir); err != nil {
			t.Fatal(err)
		}
		opened, err := transducer.Open(dir)
		if err != nil {
			t.Fatal(err)
		}
		var got, want []string
		for r, rule := range c.Rules {
			got, want = append(got, opened.Rule(transducer.RuleID(r)).String()), append(want, rule.String())
		}
		if diff := cmp.Diff(want, got, cmpopts.SortSlices(strings.Compare)); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
		slices.Reverse(want)
		reworded := strings.NewReplacer(`"a"`, `"z" "z"`, " f=", " g=1 h=").Replace(strings.Join(want, "\n"))
		if other := compile(t, reworded); other.Fingerprint() != opened.Fingerprint() {
			t.Fatalf("seed %d: the fingerprint changed with the targets", seed)
		}
		if other := compile(t, reworded+"\n(Z \"u\") ->"); other.Fingerprint() == opened.Fingerprint() {
			t.Fatalf("seed %d: the fingerprint missed a new source side", seed)
		}
		if err := opened.Close(); err != nil {
			t.Fatal(err)
		}
	}
}
