package learn

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func manyPairs(n int) (pairs []*Pair) {
	d := newDice(7)
	for range n {
		pairs = append(pairs, d.pair(6, dice.dependencies))
	}
	return pairs
}

func listing(tb testing.TB, table *Table) (lines []string) {
	forEachRule(tb, table, func(r *transducer.Rule) { lines = append(lines, r.String()) })
	return lines
}

func savedCounts(tb testing.TB, table *Table) []byte {
	var b bytes.Buffer
	if err := table.WriteCounts(context.Background(), &b); err != nil {
		tb.Fatal(err)
	}
	return b.Bytes()
}

func TestSameTableHoweverItIsCounted(t *testing.T) {
	pairs, names := manyPairs(120), []string{"ghkm", "mbot", "stsg"}
	o := Defaults()
	o.Binarize, o.Attach, o.Features, o.Threads, o.TempDir = tree.All, "all", Features(), 1, t.TempDir()
	whole := filledTable(t, o, corpusFrom(pairs...), names...)
	want := listing(t, whole)

	o.Threads, o.Memory = 3, 64<<10
	spilled := filledTable(t, o, corpusFrom(pairs...), "stsg", "mbot", "ghkm", "mbot")
	if files, _ := os.ReadDir(o.TempDir); len(files) != 1 {
		t.Errorf("found %d temporary files, want 1", len(files))
	}
	merged := emptyTable(t, o)
	for shard := range slices.Chunk(pairs, 50) {
		table := filledTable(t, o, corpusFrom(shard...), names...)
		if err := errors.Join(merged.ReadCounts(bytes.NewReader(savedCounts(t, table)), "shard"), table.Close()); err != nil {
			t.Fatal(err)
		}
	}
	for name, table := range map[string]*Table{"again": whole, "spilled": spilled, "merged": merged} {
		if got := listing(t, table); !slices.Equal(got, want) {
			t.Errorf("%s: the rules differ:\n%s", name, cmp.Diff(want, got))
		}
		if !bytes.Equal(savedCounts(t, table), savedCounts(t, whole)) {
			t.Errorf("%s: the written counts differ", name)
		}
	}
	if err := errors.Join(spilled.Close(), merged.Close()); err != nil {
		t.Fatal(err)
	}
	if files, _ := os.ReadDir(o.TempDir); len(files) != 0 {
		t.Errorf("%d temporary files remain", len(files))
	}
}

// The frequencies are recomputed from the counts, with maps over the rules' text.
func TestRelativeFrequencies(t *testing.T) {
	o := unlimited()
	o.Compose, o.Features = 3, Features()
	totals := map[string]float64{}
	conditions := func(r *transducer.Rule) map[string]string {
		source, states := slices.Clone(r.Source), []transducer.Item{{}}
		for i, it := range source {
			if it.Kind == transducer.Frontier {
				states = append(states, transducer.Item{Kind: it.Kind, State: it.State})
				source[i].State = transducer.Start
			}
		}
		states[0].Arity = len(states) - 1
		return map[string]string{
			"egfp":   sidesOf(transducer.Rule{Source: source, Target: make([][]transducer.Item, 1)}),
			"fgep":   sidesOf(transducer.Rule{Source: states, State: r.State, Target: r.Target}),
			"rootp":  r.Source[0].Label,
			"statep": r.Source[0].Label + " " + r.State,
		}
	}
	table := filledTable(t, o, corpusFrom(manyPairs(100)...), "mbot")
	forEachRule(t, table, func(r *transducer.Rule) {
		for name, given := range conditions(r) {
			totals[name+given] += math.Exp(valuesOf(r)["lfreq"])
		}
	})
	forEachRule(t, table, func(r *transducer.Rule) {
		values := valuesOf(r)
		for name, given := range conditions(r) {
			if want := values["lfreq"] - math.Log(totals[name+given]); math.Abs(values[name]-want) > 1e-9 {
				t.Fatalf("%v: want %s=%v", r, name, want)
			}
		}
		words := countWords(slices.Concat(r.Target...))
		if values["p"] != 1 || int(values["w"]) != words || int(values["gaps"]) != len(r.Target)-1 || (values["once"] == 1) != (values["lfreq"] == 0) {
			t.Fatalf("%v: wrong counts", r)
		}
	})
	if weights := table.Weights(); len(weights) != len(Features()) || weights["egfp"] <= 0 {
		t.Errorf("found weights %v, want one for each feature", weights)
	}
}

// textPair returns a flat tree over the source words, with links written "0-1".
func textPair(tb testing.TB, source, target, links string) *Pair {
	root := tree.NewNode("S")
	for form := range strings.FieldsSeq(source) {
		root.Children = append(root.Children, tree.NewWord(form))
	}
	sure, _, err := align.ParseLinks([]byte(links))
	if err != nil {
		tb.Fatal(err)
	}
	return &Pair{Source: root.Forest(), Words: strings.Fields(target), Alignments: []Alignment{{Links: sure}}}
}

func TestLexicalWeights(t *testing.T) {
	corpus := corpusFrom(textPair(t, "a b c", "u v", "0-0 1-0"), textPair(t, "a", "w", "0-0"))
	// a-u, b-u, a-w, c-null and null-v are seen once, null-null twice.
	for how, want := range map[string][2]float64{
		"links": {(0.5 + 1) / 2 * (1.0 / 3), 0.5 * 0.5 * (1.0 / 3)},
		"all":   {(0.5 + 1) / 4 * (1.0 / 3) / 4, 0.5 / 3 * 0.5 / 3 * (1.0 / 3) / 3},
	} {
		o := Defaults()
		o.Lexical = how
		forEachRule(t, filledTable(t, o, corpus, "ghkm"), func(r *transducer.Rule) {
			v := valuesOf(r)
			if len(r.Source) == 4 && (math.Abs(v["egfl"]-math.Log(want[0]))+math.Abs(v["fgel"]-math.Log(want[1])) > 1e-6 || v["inserted"] != 1 || v["deleted"] != 1) {
				t.Errorf("%s: found %v, want egfl=%v fgel=%v and an unlinked word on each side", how, r, math.Log(want[0]), math.Log(want[1]))
			}
		})
	}
}

func TestCommonestTargetsAreKept(t *testing.T) {
	var pairs []*Pair
	for target := range strings.FieldsSeq("u v v v w w z") {
		pairs = append(pairs, textPair(t, "a", target, "0-0"))
	}
	pairs = append(pairs, textPair(t, "b", "u", "0-0")) // so z, which only a gives, beats u
	for _, c := range []struct {
		targets int
		count   float64
		want    string
	}{{0, 0, "uvwzu"}, {3, 0, "vwzu"}, {1, 0, "vu"}, {3, 2, "vwu"}} {
		o := Defaults()
		o.MaxTargets, o.MinCount = c.targets, c.count
		got := ""
		forEachRule(t, filledTable(t, o, corpusFrom(pairs...), "ghkm"), func(r *transducer.Rule) { got += r.Target[0][0].Label })
		if got != c.want {
			t.Errorf("%+v: kept %s", c, got)
		}
	}
}

func TestFactorsDoNotSplitCounts(t *testing.T) {
	var pairs []*Pair
	for i, lemma := range []string{"saw", "see", "see"} {
		p, word := textPair(t, "a", "", "0-0"), tree.NewWord("saw")
		word.Factors = word.Factors.With(tree.Lemma, lemma).With(tree.Misc, strings.Repeat("x", i+1))
		p.Target = tree.NewNode("S", word)
		pairs = append(pairs, p)
	}
	lemmas := func(o Options) (all []string) {
		forEachRule(t, filledTable(t, o, corpusFrom(pairs...), "ghkm"), func(r *transducer.Rule) { all = append(all, r.Target[0][0].Factors...) })
		return all
	}
	o := Defaults()
	if got := lemmas(o); !slices.Equal(got, []string{"see"}) {
		t.Errorf("found factors %q, want the commonest lemma alone", got)
	}
	o.SplitFactors = []string{"lemma"}
	if got := lemmas(o); !slices.Equal(got, []string{"saw", "see"}) {
		t.Errorf("found factors %q, want a rule for each lemma", got)
	}
}

func TestMergedLearnersMarkTheirRules(t *testing.T) {
	var pairs []*Pair
	for _, p := range manyPairs(30) {
		pairs = append(pairs, asText(p))
	}
	learn := func(names ...string) map[string]map[string]float64 {
		return featuresBySides(t, filledTable(t, unlimited(), corpusFrom(pairs...), names...))
	}
	want := map[string]map[string]float64{}
	for _, name := range []string{"ghkm", "mbot"} {
		for rule, values := range learn(name) {
			if want[rule] == nil {
				want[rule] = map[string]float64{}
			}
			if want[rule]["from_"+name] = 1; values["lfreq"] > want[rule]["lfreq"] {
				want[rule]["lfreq"] = values["lfreq"]
			}
		}
	}
	if diff := cmp.Diff(want, learn("ghkm", "mbot")); diff != "" {
		t.Error(diff)
	}
}

func TestAuxiliaryTablesAreScoredApart(t *testing.T) {
	register("toy", learner{
		auxiliary: true,
		run: func(_ context.Context, j *job) error {
			rule := transducer.Rule{
				Table:  "toy",
				Source: []transducer.Item{{Label: "S", Arity: 1}, {Kind: transducer.Word, Label: "a"}},
				Target: [][]transducer.Item{{{Kind: transducer.Word, Label: "u"}}},
			}
			out := j.sink()
			rule.Features = []transducer.Feature{{Name: "mean", Value: -8}}
			out.Add(&rule, 1, nil)
			rule.Features = nil
			out.Add(&rule, 3, []align.Link{{}})
			rule.Source[0].Label = "rare"
			out.Add(&rule, 1, nil)
			return nil
		},
		finish: func(r *transducer.Rule, seen count.Seen) bool {
			r.Features = append(r.Features, transducer.Feature{Name: "seen", Value: seen.Count / seen.Table})
			return seen.Source > 1
		},
		weights: map[string]float64{"seen": 7},
	})
	defer delete(learners, "toy")
	o := unlimited()
	o.Features = []string{"egfp", "fgep", "egfl"}
	table := filledTable(t, o, corpusFrom(textPair(t, "a", "u", "0-0"), textPair(t, "a", "v", "0-0")), "toy", "ghkm")
	var got map[string]float64
	forEachRule(t, table, func(r *transducer.Rule) {
		if r.Table == "toy" {
			got = valuesOf(r)
		}
	})
	if diff := cmp.Diff(map[string]float64{"egfl": math.Log(0.5), "fgep": math.Log(0.8), "mean": -2, "seen": 0.8}, got); diff != "" {
		t.Error(diff)
	}
	if table.Weights()["seen"] != 7 || slices.Contains(Names(), "toy") {
		t.Errorf("found weights %v and learners %v", table.Weights(), Names())
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("found error %v, want %q", err, want)
	}
}

func TestBadOptions(t *testing.T) {
	for want, spoil := range map[string]func(*Options){
		`found attach "left", want one of all, next, previous, top`: func(o *Options) { o.Attach = "left" },
		`found factor "misc"`:     func(o *Options) { o.KeepFactors = []string{"misc"} },
		`found feature "lm"`:      func(o *Options) { o.Features = []string{"lm"} },
		"found max_rank 9":        func(o *Options) { o.MaxRank = 9 },
		"found compose -1":        func(o *Options) { o.Compose = -1 },
		"found min_posterior NaN": func(o *Options) { o.MinPosterior = math.NaN() },
	} {
		o := Defaults()
		spoil(&o)
		_, err := NewTable(o)
		checkError(t, err, want)
	}
}

func TestFailures(t *testing.T) {
	ctx, good := context.Background(), textPair(t, "a", "u", "0-0")
	learn := func(o Options, corpus Corpus, name string) error { return emptyTable(t, o).Learn(ctx, corpus, name) }
	checkError(t, learn(Defaults(), corpusFrom(good), "ghmk"), `found learner "ghmk", want one of`)
	checkError(t, learn(Defaults(), corpusFrom(good), "stsg"), "want trees for the learner stsg")
	checkError(t, learn(Defaults(), corpusFrom(&Pair{}, good, textPair(t, "a", "u", "0-1")), "ghkm"), "pair 3: ")

	o := Defaults()
	o.Memory, o.TempDir = 1, filepath.Join(t.TempDir(), "missing")
	table := emptyTable(t, o)
	checkError(t, table.Learn(ctx, corpusFrom(good), "ghkm"), "cannot move counts to disk")
	for _, err := range table.Rules(ctx) {
		checkError(t, err, "cannot move counts to disk")
	}

	stopped, cancel := context.WithCancel(ctx)
	cancel()
	for _, err := range filledTable(t, Defaults(), corpusFrom(good), "ghkm").Rules(stopped) {
		checkError(t, err, "context canceled")
	}
}

func TestDamagedCountsAreRefused(t *testing.T) {
	table := filledTable(t, Defaults(), corpusFrom(manyPairs(1)...), "ghkm")
	counts, want := savedCounts(t, table), listing(t, table)
	for i := range counts {
		checkError(t, emptyTable(t, Defaults()).ReadCounts(bytes.NewReader(counts[:i]), "cut"), "cut: found ")
		flipped := slices.Clone(counts)
		flipped[i] ^= 0x10
		// Some bits of a compressed stream do not matter.
		if other := emptyTable(t, Defaults()); other.ReadCounts(bytes.NewReader(flipped), "") == nil && !slices.Equal(listing(t, other), want) {
			t.Errorf("a change in byte %d went unnoticed", i)
		}
	}
}
