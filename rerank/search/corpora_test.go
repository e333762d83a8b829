package search

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// testSet is the charts of a test set under Travatar's rules and weights.
type testSet struct {
	charts    []*transducer.Chart
	features  []rerank.Feature
	bestKnown []float64 // Travatar's scores with a very wide beam
}

// must returns a function that fails the test on an error, and else gives the value.
func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func openReference(tb testing.TB, corpus, file string) *textio.Reader {
	in := must(textio.Open(corpora.Path(tb, "reference", corpus, file), ""))(tb)
	tb.Cleanup(func() { _ = in.Close() })
	return in
}

func compileRules(tb testing.TB, table io.Reader) *transducer.Model {
	var compiler transducer.Compiler
	for rule, err := range transducer.ReadRules(table, "rules", "") {
		if err := compiler.Add(must(rule, err)(tb)); err != nil {
			tb.Fatal(err)
		}
	}
	return compiler.Model()
}

func loadTestSet(tb testing.TB, corpus, input string, how tree.Binarization, steps ...string) *testSet {
	rules, chain := compileRules(tb, openReference(tb, corpus, "rules.gz")), must(backoff.Chain(steps...))(tb)
	lm := must(ngram.Open(corpora.Path(tb, "reference", corpus, "lm.arpa.gz"), ""))(tb)
	set := &testSet{features: []rerank.Feature{rerank.NewLanguageModel("lm", lm, tree.Form, rules)}}

	weights := map[string]float64{}
	for in := openReference(tb, corpus, "weights.txt"); in.Next(); {
		name, value, _ := strings.Cut(in.Text(), "=")
		weights[name] = must(strconv.ParseFloat(value, 64))(tb)
	}
	scorer := transducer.NewScorer(rules, chain, rerank.Names(set.features...)...)
	scorer = scorer.WithWeights(scorer.Vector(weights))

	decoder := transducer.NewDecoder(rules, chain)
	for s, err := range must(treebank.NewReader(openReference(tb, corpus, input), input, ""))(tb).Sentences() {
		f := must(decoder.Apply(tree.Binarize(must(s, err)(tb).Forest, how)))(tb)
		set.charts = append(set.charts, must(scorer.Chart(f))(tb))
	}
	for in := openReference(tb, corpus, "test.best-known.gz"); in.Next(); {
		set.bestKnown = append(set.bestKnown, must(strconv.ParseFloat(strings.Split(in.Text(), " ||| ")[2], 64))(tb))
	}
	return set
}

// run returns the mean best score, and how many sentences fall short of Travatar's.
func (s *testSet) run(tb testing.TB, o Options) (mean float64, worse int) {
	for i, c := range s.charts {
		r := must(Run(c, s.features, o))(tb)
		score := r.Translations[0].Score
		mean += score / float64(len(s.charts))
		if score < s.bestKnown[i]-2e-5*max(1, math.Abs(score)) {
			worse++
			if r.Exact > 0 {
				tb.Errorf("sentence %d: %v is called exact, but %v is known", i, score, s.bestKnown[i])
			}
		}
	}
	return mean, worse
}

func TestDefaultSearchIsAsGoodAsTravatars(t *testing.T) {
	const travatarsDefault = -0.83138
	set := loadTestSet(t, "atis", "test.trees.gz", tree.Right, "unknown")
	if mean, worse := set.run(t, Options{Method: "cube"}); mean < travatarsDefault {
		t.Errorf("the mean score is %.5f, with %d search errors, want at least %v", mean, worse, travatarsDefault)
	}
}

func TestWideBeamReachesTheBestKnown(t *testing.T) {
	for corpus, allowed := range map[string]int{"atis": 0, "enja": 3} {
		set := loadTestSet(t, corpus, "test.trees.gz", tree.Right, "unknown")
		set.charts = set.charts[:40]
		if _, worse := set.run(t, Options{Method: "cube", Beam: 1000}); worse > allowed {
			t.Errorf("%s: %d sentences are below the best known, want at most %d", corpus, worse, allowed)
		}
		for _, method := range []string{"kbest", "beam", "greedy"} {
			set.run(t, Options{Method: method, Beam: 20, Pool: 100, Budget: 100})
		}
	}
}

func (s *testSet) benchmark(b *testing.B, o Options) {
	b.Run(fmt.Sprintf("%s/beam=%d/k=%d", o.Method, o.Beam, o.K), func(b *testing.B) {
		var mean float64
		for b.Loop() {
			mean, _ = s.run(b, o)
		}
		b.ReportMetric(1000*mean, "milliscore")
		b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*len(s.charts)), "µs/sentence")
	})
}

func BenchmarkAtis(b *testing.B) {
	set := loadTestSet(b, "atis", "test.trees.gz", tree.Right, "unknown")
	for _, o := range []Options{
		{Method: "cube", Beam: 50, K: 1}, {Method: "cube", Beam: DefaultBeam, K: 1}, {Method: "cube", Beam: DefaultBeam, K: 100},
		{Method: "beam", Beam: DefaultBeam, K: 1}, {Method: "greedy", K: 1}, {Method: "kbest", K: 1},
	} {
		set.benchmark(b, o)
	}
}

// Parse forests with glue at every node give thousands of edges a sentence.
func BenchmarkLargeForests(b *testing.B) {
	set := loadTestSet(b, "enja", "test.forests.gz", tree.All, "unknown:always")
	slices.SortStableFunc(set.charts, func(x, y *transducer.Chart) int { return len(y.Weights()) - len(x.Weights()) })
	set.charts, set.bestKnown = set.charts[:10], slices.Repeat([]float64{math.Inf(-1)}, 10)
	for _, beam := range []int{10, 50, DefaultBeam} {
		set.benchmark(b, Options{Method: "cube", Beam: beam, K: 1})
	}
}
