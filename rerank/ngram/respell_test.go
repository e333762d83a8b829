package ngram

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestAWordIsFoundInAnySpelling(t *testing.T) {
	for listed, asked := range map[string]string{"&apos;s": "'s", "-LRB-": "(", "(": "-lrb-", "\uFEFF": "\uFEFF"} {
		m := must.Get(ReadARPA(strings.NewReader(edited("é", listed)), "lm"))
		if score, unknown := m.ScoreSentence([]string{asked}); score != -0.25 || unknown != 0 {
			t.Errorf("%q scores %v with %d unknown words in a model of %q, want -0.25", asked, score, unknown, listed)
		}
	}
}

func TestWrittenARPAScoresAlike(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	vocabulary := []string{"a", "é", "<s>", "</s>", "<unk>", `\end\`, "-1", "␛", "a b", "\u00a0", "\uFEFF", "\uFEFFa", "#", "&amp;", "&"}
	for range 20 {
		sentences := make([][]string, 1+random.IntN(20))
		for i := range sentences {
			for range 1 + random.IntN(6) {
				sentences[i] = append(sentences[i], vocabulary[random.IntN(len(vocabulary))])
			}
		}
		m := must.Get(Estimate(t.Context(), func(yield func([]string, error) bool) {
			for _, words := range sentences {
				if !yield(words, nil) {
					return
				}
			}
		}, Options{Order: 1 + random.IntN(4)}))
		again := must.Get(ReadARPA(strings.NewReader(arpaOf(m)), "lm"))
		for _, words := range sentences {
			want, _ := m.ScoreSentence(words)
			if got, unknown := again.ScoreSentence(words); math.Abs(got-want) > 1e-4 || unknown > 0 {
				t.Fatalf("%q scores %v with %d unknown words, want %v", words, got, unknown, want)
			}
		}
	}
}
