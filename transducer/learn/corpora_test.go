package learn

import (
	"io"
	"iter"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

func openData(tb testing.TB, path string) io.Reader {
	file, err := os.Open(corpora.Path(tb, path))
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = file.Close() })
	return file
}

func loadForests(tb testing.TB, path string) (forests []*tree.Forest) {
	r, err := treebank.NewReader(openData(tb, path), path, "")
	if err != nil {
		tb.Fatal(err)
	}
	for s, err := range r.Sentences() {
		if err != nil || s.Err != nil {
			tb.Fatal(err, s.Err)
		}
		forests = append(forests, s.Forest)
	}
	return forests
}

func loadLines(tb testing.TB, path string) (lines []string) {
	r, err := textio.NewReader(openData(tb, path), path)
	if err != nil {
		tb.Fatal(err)
	}
	for r.Next() {
		lines = append(lines, r.Text())
	}
	if r.Err() != nil {
		tb.Fatal(r.Err())
	}
	return lines
}

// travatarsAtis returns the pairs that Travatar's Atis table was made from.
func travatarsAtis(tb testing.TB) (pairs []*Pair) {
	targets, links := loadLines(tb, "reference/atis/train.ref.gz"), loadLines(tb, "reference/atis/train.align.gz")
	for i, source := range loadForests(tb, "reference/atis/train.trees.gz") {
		p := textPair(tb, "", targets[i], links[i])
		p.Source = source
		pairs = append(pairs, p)
	}
	return pairs
}

// treebankAtis returns the same pairs as dependency trees on both sides.
func treebankAtis(tb testing.TB) []*Pair {
	pairs := travatarsAtis(tb)
	sources, targets := loadForests(tb, "corpora/atis-en-tr/train.en.conllu.gz"), loadForests(tb, "corpora/atis-en-tr/train.tr.conllu.gz")
	for i, p := range pairs {
		p.Source, p.Target = sources[i], targets[i].Best()
	}
	return pairs
}

func travatarsOptions() Options {
	o := Defaults()
	o.Binarize, o.Attach = tree.Right, "top"
	o.Compose, o.MaxFrontiers, o.MaxWords, o.Whole, o.WholeAtEnd = 4, 2, 10, 10, true
	o.Features, o.Smoothing, o.Lexical = []string{"egfp", "fgep", "egfl", "fgel", "p", "w"}, "none", "all"
	o.MaxTargets = 20
	return o
}

// unnumbered is a rule whose target frontiers have lost their numbers.
type unnumbered struct {
	source, sides string
	frontiers     int
}

// variants holds the features of the rules that differ only in those numbers.
type variants map[string]map[string]float64

func (v variants) probability() (sum float64) {
	for _, features := range v {
		sum += math.Exp(features["egfp"])
	}
	return sum
}

// byUnnumbered groups rules, and counts them by source.
func byUnnumbered(t *testing.T, rules iter.Seq2[*transducer.Rule, error]) (map[unnumbered]variants, map[string]int) {
	groups, sources := map[unnumbered]variants{}, map[string]int{}
	for r, err := range rules {
		if err != nil {
			t.Fatal(err)
		}
		var key unnumbered
		target := slices.Clone(r.Target[0])
		for i := range target {
			if target[i].Kind == transducer.Frontier {
				target[i].Var = 0
				key.frontiers++
			}
		}
		key.sides = sidesOf(transducer.Rule{Source: r.Source, Target: [][]transducer.Item{target}})
		key.source, _, _ = strings.Cut(key.sides, " -> ")
		if groups[key] == nil {
			groups[key] = variants{}
		}
		groups[key][sidesOf(*r)] = valuesOf(r)
		sources[key.source]++
	}
	return groups, sources
}

// Travatar numbers a rule's target frontiers in the order in which it finds
// them, but its source frontiers from left to right, so some of its rules have
// the two swapped. That moves counts among rules of two frontiers. Everything
// else must be equal.
func TestTravatarsRules(t *testing.T) {
	o := travatarsOptions()
	limit := o.MaxTargets
	o.MaxTargets = 0 // ties at the limit are broken differently
	ours, _ := byUnnumbered(t, filledTable(t, o, corpusFrom(travatarsAtis(t)...), "ghkm").Rules(t.Context()))
	theirs, sources := byUnnumbered(t, transducer.ReadRules(openData(t, "reference/atis/rules.gz"), "rules.gz", "travatar"))
	for key := range ours {
		if theirs[key] == nil && sources[key.source] < limit {
			t.Errorf("Travatar lacks %s", key.sides)
		}
	}
	var total, equal, swapped int
	for key, want := range theirs {
		got := ours[key]
		if got == nil || sources[key.source] < limit && math.Abs(got.probability()-want.probability()) > 1e-5 {
			t.Errorf("%s: found probability %v, want %v", key.sides, got.probability(), want.probability())
		}
		for sides, features := range want {
			total++
			differing := slices.DeleteFunc(slices.Clone(o.Features), func(name string) bool { return math.Abs(got[sides][name]-features[name]) < 1e-5 })
			switch {
			case len(differing) == 0:
				equal++
			case key.frontiers == 2 && got[sides] == nil:
				swapped++
			case key.frontiers < 2 || slices.ContainsFunc(differing, func(name string) bool { return name != "egfp" && name != "fgep" }):
				t.Errorf("%s: found %v, want %v", sides, got[sides], features)
			}
		}
	}
	t.Logf("of %d rules, %d are equal in every feature and %d exist only with frontiers swapped", total, equal, swapped)
}

// The whole table holds the rules of each group, so it derives what they do.
func TestMinimalRulesDeriveAtis(t *testing.T) {
	o := unlimited()
	o.Binarize = tree.Right
	text := travatarsAtis(t)
	for _, c := range []struct {
		learner string
		pairs   []*Pair
	}{{"ghkm", text}, {"mbot", text}, {"mbot", treebankAtis(t)}} {
		for group := range slices.Chunk(c.pairs, 10) {
			if n := reachable(t, o, c.learner, group, group); n != len(group) {
				t.Fatalf("%s derives %d of %d pairs", c.learner, n, len(group))
			}
		}
	}
}

// BenchmarkDerivable reports the share of training pairs that forcing reaches
// under the default options. It learns from all pairs and tries every tenth.
func BenchmarkDerivable(b *testing.B) {
	for _, name := range []string{"ghkm/text", "mbot/text", "mbot/trees", "stsg/trees"} {
		b.Run(name, func(b *testing.B) {
			learner, target, _ := strings.Cut(name, "/")
			pairs := map[string]func(testing.TB) []*Pair{"text": travatarsAtis, "trees": treebankAtis}[target](b)
			var tried []*Pair
			for group := range slices.Chunk(pairs, 10) {
				tried = append(tried, group[0])
			}
			for b.Loop() {
				b.ReportMetric(100*float64(reachable(b, Defaults(), learner, pairs, tried))/float64(len(tried)), "%reached")
			}
		})
	}
}

func BenchmarkAtis(b *testing.B) {
	forest := Defaults()
	forest.Binarize = tree.All
	for _, c := range []struct {
		name    string
		options Options
		pairs   func(testing.TB) []*Pair
	}{
		{"ghkm/travatar", travatarsOptions(), travatarsAtis},
		{"ghkm/default", Defaults(), travatarsAtis},
		{"ghkm/forest", forest, travatarsAtis},
		{"mbot/text", Defaults(), travatarsAtis},
		{"mbot/trees", Defaults(), treebankAtis},
		{"stsg/trees", Defaults(), treebankAtis},
	} {
		b.Run(c.name, func(b *testing.B) { benchmarkTable(b, c.options, c.pairs(b), c.name[:4]) })
	}
}

func benchmarkTable(b *testing.B, o Options, pairs []*Pair, name string) {
	b.ReportAllocs()
	for b.Loop() {
		table, rules := filledTable(b, o, corpusFrom(pairs...), name), 0
		forEachRule(b, table, func(*transducer.Rule) { rules++ })
		b.ReportMetric(float64(rules), "rules")
		_ = table.Close()
	}
}

func alignedTanaka(tb testing.TB) (pairs []*Pair) {
	asWords := func(forms []string) (words []align.Word) {
		for _, form := range forms {
			words = append(words, align.Word{Form: form})
		}
		return words
	}
	var corpus align.Corpus
	targets := loadLines(tb, "corpora/enja/train.ja.txt.gz")
	for i, source := range loadForests(tb, "corpora/enja/train.en.trees.gz") {
		if source.Empty() {
			continue
		}
		source = source.MapWords(func(word *tree.Symbol, _ int) { word.Label = strings.ToLower(word.Label) })
		p := &Pair{Source: source, Words: strings.Fields(targets[i])}
		if err := corpus.Add(asWords(p.sourceWords()), asWords(p.Words)); err != nil {
			tb.Fatal(err)
		}
		pairs = append(pairs, p)
	}
	aligner, err := align.Train(tb.Context(), &corpus, align.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	rest := pairs
	if err := aligner.Align(tb.Context(), []align.Method{{}}, func(links [][]align.Link) error {
		rest[0].Alignments, rest = []Alignment{{Links: slices.Clone(links[0])}}, rest[1:]
		return nil
	}); err != nil {
		tb.Fatal(err)
	}
	return pairs
}

func BenchmarkTanaka(b *testing.B) {
	pairs, spilling := alignedTanaka(b), Defaults()
	spilling.Memory = 16 << 20
	b.Run("travatar", func(b *testing.B) { benchmarkTable(b, travatarsOptions(), pairs, "ghkm") })
	b.Run("default", func(b *testing.B) { benchmarkTable(b, Defaults(), pairs, "ghkm") })
	b.Run("spilling", func(b *testing.B) { benchmarkTable(b, spilling, pairs, "ghkm") })
}
