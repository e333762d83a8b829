package ngram

import (
	"bytes"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

func stream(sentences [][]string) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		for _, sentence := range sentences {
			if !yield(sentence, nil) {
				return
			}
		}
	}
}

func readSentences(tb testing.TB, path string) (sentences [][]string) {
	in := must.Get(textio.Open(corpora.Path(tb, path), ""))
	defer func() { _ = in.Close() }()
	for in.Next() {
		sentences = append(sentences, strings.Fields(in.Text()))
	}
	return sentences
}

func TestScoresEqualKenLM(t *testing.T) {
	m := must.Get(Open(corpora.Path(t, "reference/atis/lm.arpa.gz"), ""))
	want := readSentences(t, "reference/atis/test.ref.kenlm")
	for i, sentence := range readSentences(t, "reference/atis/test.ref.gz") {
		var wantScore float64
		var wantUnknown int
		must.Get(fmt.Sscan(strings.Join(want[i], " "), &wantScore, &wantUnknown))
		if score, unknown := m.ScoreSentence(sentence); math.Abs(score-wantScore) > 1e-4 || unknown != wantUnknown {
			t.Errorf("line %d: got %v %d, want %v", i+1, score, unknown, want[i])
		}
	}
}

func TestEstimatesEqualLmplz(t *testing.T) {
	for text, arpa := range map[string]string{
		"reference/atis/train.ref.gz":  "reference/atis/lm.arpa.gz",
		"corpora/enja/train.ja.txt.gz": "reference/enja/lm.arpa.gz",
	} {
		got := must.Get(Estimate(t.Context(), stream(readSentences(t, text)), Options{Order: 4}))
		want := must.Get(Open(corpora.Path(t, arpa), ""))
		if got.NumGrams() != want.NumGrams() {
			t.Fatalf("%s: got %d n-grams, want %d", text, got.NumGrams(), want.NumGrams())
		}
		// Both number their words by first occurrence, so the tries are alike.
		for g := range Gram(got.NumGrams()) {
			if got.Last(g) != want.Last(g) || got.Suffix(g) != want.Suffix(g) || !near(got.Prob(g), want.Prob(g)) || !near(got.Backoff(g), want.Backoff(g)) {
				t.Fatalf("%s: n-gram %v: got %v %v, want %v %v", text, got.AppendWords(nil, g), got.Prob(g), got.Backoff(g), want.Prob(g), want.Backoff(g))
			}
		}
	}
}

func near[A, B float32 | float64](a A, b B) bool {
	return math.Abs(float64(a)-float64(b)) <= 1e-5*max(1, math.Abs(float64(b)))
}

func TestOtherWriters(t *testing.T) {
	paths := must.Get(filepath.Glob(corpora.Path(t, "corpora/arpa/*.arpa")))
	if len(paths) == 0 {
		t.Fatal("no ARPA files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { checkARPA(t, string(must.Get(os.ReadFile(path)))) })
	}
}

func tanakaARPA(b *testing.B) []byte {
	var arpa bytes.Buffer
	in := must.Get(textio.Open(corpora.Path(b, "reference/enja/lm.arpa.gz"), ""))
	defer func() { _ = in.Close() }()
	must.Get(arpa.ReadFrom(in))
	return arpa.Bytes()
}

func BenchmarkReadARPA(b *testing.B) {
	arpa := tanakaARPA(b)
	b.SetBytes(int64(len(arpa)))
	for b.Loop() {
		must.Get(ReadARPA(bytes.NewReader(arpa), "lm"))
	}
}

func BenchmarkOpenBinary(b *testing.B) {
	path := filepath.Join(b.TempDir(), "lm")
	if err := textio.WriteFile(path, must.Get(ReadARPA(bytes.NewReader(tanakaARPA(b)), "lm")).WriteBinary); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if err := must.Get(Open(path, "")).Close(); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkScore(b *testing.B) {
	m := must.Get(ReadARPA(bytes.NewReader(tanakaARPA(b)), "lm"))
	var words []Word
	for _, sentence := range readSentences(b, "corpora/enja/test.ja.txt.gz") {
		for _, word := range sentence {
			words = append(words, m.Index(word))
		}
	}
	state, i := m.Begin(), 0
	for b.Loop() {
		_, state = m.Score(state, words[i])
		if i++; i == len(words) {
			i = 0
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	sentences := readSentences(b, "corpora/enja/train.ja.txt.gz")
	for _, classes := range []int{0, 50, 200} {
		b.Run(fmt.Sprint("classes=", classes), func(b *testing.B) {
			for b.Loop() {
				must.Get(Estimate(b.Context(), stream(sentences), Options{Order: 4, Classes: classes}))
			}
		})
	}
}
