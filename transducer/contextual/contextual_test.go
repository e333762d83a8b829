package contextual

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/toy"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
	"github.com/coppice-mt/coppice/transducer/learn"
)

var phrase, toyCorpus = toy.Phrase, toy.Corpus

// toyChart decodes an input with the rules of toyCorpus, under the feature's
// weights alone.
func toyChart(t *testing.T, input *tree.Forest, compose int, steps ...string) *transducer.Chart {
	t.Helper()
	return chartOf(t, toyCorpus, input, compose, steps...)
}

func chartOf(t *testing.T, corpus learn.Corpus, input *tree.Forest, compose int, steps ...string) *transducer.Chart {
	t.Helper()
	o := learn.Defaults()
	o.Compose, o.Whole = compose, 0
	table := must.Get(learn.NewTable(o))
	defer func() { _ = table.Close() }()
	if err := table.Learn(t.Context(), corpus, backoff.Learners(steps, "ghkm")...); err != nil {
		t.Fatal(err)
	}
	var compiler transducer.Compiler
	for rule, err := range table.Rules(t.Context()) {
		if err := compiler.Add(must.Get(rule, err)); err != nil {
			t.Fatal(err)
		}
	}
	rules, chain := compiler.Model(), must.Get(backoff.Chain(steps...))
	scorer := transducer.NewScorer(rules, chain, Names()...)
	return must.Get(scorer.WithWeights(scorer.Vector(Weights())).Chart(must.Get(transducer.NewDecoder(rules, chain).Apply(input))))
}

func TestContextDecidesWhatMinimalRulesCannot(t *testing.T) {
	features := []rerank.Feature{rerank.Deferred(must.Get(Train(t.Context(), toyCorpus)))}
	for want, input := range map[string]*tree.Forest{
		"toca BIG FLUTE": phrase("play", "big", "flute"),
		"juega GOLF RED": phrase("play", "red", "golf"),
	} {
		for _, method := range []string{"cube", "exact", "beam", "kbest"} {
			found := must.Get(search.Run(toyChart(t, input, 1), features, search.Options{Method: method}))
			if got := found.Translations[0].String(); got != want {
				t.Errorf("%s: got %q, want %q", method, got, want)
			}
			if method == "exact" && found.Exact != 1 {
				t.Errorf("%q is not proved", want)
			}
		}
	}
}

// Each word and each pair must count once, however rules and steps divide them.
func TestDerivationsOfOneStringScoreAlike(t *testing.T) {
	feature := rerank.Deferred(must.Get(Train(t.Context(), toyCorpus)))
	chart := toyChart(t, phrase("play", "big", "piano"), 4, "glue:always", "word:always")
	first, compared := map[string][]float64{}, 0
	for translation := range chart.KBest(false) {
		values := make([]float64, numValues)
		feature.Evaluate(translation, values)
		text := translation.String()
		if first[text] == nil {
			first[text] = values
		} else if compared++; !slices.EqualFunc(values, first[text], func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
			t.Fatalf("%q has both %v and %v", text, first[text], values)
		}
	}
	if compared < 50 || len(first) < 4 {
		t.Errorf("compared only %d derivations of %d strings", compared, len(first))
	}
}

func TestCubePruningAgreesWithTheWholeList(t *testing.T) {
	features := []rerank.Feature{rerank.Deferred(must.Get(Train(t.Context(), toyCorpus)))}
	chart := toyChart(t, phrase("play", "red", "harp"), 4, "glue:always", "insert:always", "word:always", "keep")
	scores := func(o search.Options) (list []string) {
		for _, translation := range must.Get(search.Run(chart, features, o)).Translations {
			list = append(list, fmt.Sprintf("%.4f", translation.Score))
		}
		return list
	}
	got, want := scores(search.Options{K: 20, Beam: 100_000}), scores(search.Options{K: 20, Method: "kbest", Pool: 100_000})
	if !slices.Equal(got, want) || len(got) != 20 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func written(tb testing.TB, m *Model) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := m.Write(&file); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func TestFile(t *testing.T) {
	empty := func(func(*learn.Pair, error) bool) {}
	for _, corpus := range []learn.Corpus{toyCorpus, empty} {
		m := must.Get(Train(t.Context(), corpus))
		open := func(content []byte) (*Model, error) {
			path := filepath.Join(t.TempDir(), "context")
			return Open(must.Get(path, os.WriteFile(path, content, 0o666)))
		}
		content := written(t, m)
		opened := must.Get(open(content))
		if !bytes.Equal(written(t, opened), content) || !bytes.Equal(written(t, must.Get(Train(t.Context(), corpus))), content) {
			t.Error("the model changed in a file, or in a second training")
		}
		if err := opened.Close(); err != nil {
			t.Error(err)
		}
		m.candidates, m.priors = append(m.candidates, 1000), append(m.priors, 0)
		for _, damaged := range [][]byte{content[:len(content)-1], written(t, m)} {
			if _, err := open(damaged); err == nil || !strings.Contains(err.Error(), "damaged") {
				t.Errorf("got %v, want a damaged model", err)
			}
		}
	}
}

// FuzzArrays replaces one array of a model, as the checksum would hide any change
// to the whole file.
func FuzzArrays(f *testing.F) {
	file := must.Get(format.Parse(written(f, must.Get(Train(f.Context(), toyCorpus)))))
	for i, array := range file.Arrays {
		f.Add(uint8(i), array[:min(len(array)/2, 64)])
	}
	f.Fuzz(func(_ *testing.T, i uint8, array []byte) {
		arrays := slices.Clone(file.Arrays)
		arrays[int(i)%len(arrays)] = append(make([]byte, 0, len(array)+8), array...)
		var m Model
		if m.take(format.Version, arrays) {
			for c, end := m.candidatesOf(m.sources.Find("play")); c < end; c++ {
				m.logOdds([]bitext.Hash{1, math.MaxUint32}, c)
			}
		}
	})
}
