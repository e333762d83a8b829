package ngram

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func reopened(m *Model) *Model { return must.Get(fromFile(must.Get(binaryFormat.Parse(binaryOf(m))))) }

func TestQuantizingKeepsTheTrie(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 7))
		m := must.Get(Estimate(t.Context(), stream(randomText(random, 5+int(seed)*60, 40)), Options{Order: 1 + int(seed%5)}))
		q := reopened(m.Quantize())
		for g := range Gram(m.NumGrams()) {
			begin, end := m.Children(g)
			quantizedBegin, quantizedEnd := q.Children(g)
			got := []Gram{q.Suffix(g), q.Prefix(g), q.Reduce(g), quantizedBegin, quantizedEnd}
			want := []Gram{m.Suffix(g), m.Prefix(g), m.Reduce(g), begin, end}
			if !slices.Equal(got, want) || q.ExtendsLeft(g) != m.ExtendsLeft(g) || !slices.Equal(q.AppendWords(nil, g), m.AppendWords(nil, g)) {
				t.Fatalf("seed %d: n-gram %d has the links %v, want %v", seed, g, got, want)
			}
			if math.Abs(float64(q.Prob(g)-m.Prob(g))) > 0.01 || math.Abs(float64(q.Backoff(g)-m.Backoff(g))) > 0.01 {
				t.Fatalf("seed %d: n-gram %d has %v and %v, want about %v and %v", seed, g, q.Prob(g), q.Backoff(g), m.Prob(g), m.Backoff(g))
			}
			if m.Len(g) > 1 {
				if found, _ := q.Extend(m.Prefix(g), m.Suffix(g)); found != g {
					t.Fatalf("seed %d: the prefix and suffix of n-gram %d give %d", seed, g, found)
				}
			}
		}

		// The rounded values, read from an ARPA file into the plain trie, must score alike.
		var arpa bytes.Buffer
		must.Get(0, q.WriteARPA(&arpa))
		plain := must.Get(ReadARPA(&arpa, "quantized"))
		for _, words := range randomText(random, 50, 42) {
			got, _ := q.ScoreSentence(words)
			if want, _ := plain.ScoreSentence(words); got != want {
				t.Fatalf("seed %d: %q scores %v, want %v", seed, words, got, want)
			}
		}
	}
}

func TestCodebookMakesTheLargestErrorSmall(t *testing.T) {
	numbers := []float32{0, -99, 0.5}
	for i := range 10_000 {
		numbers = append(numbers, -1-float32(i)/2000)
	}
	c := newCodebook(256, Gram(len(numbers)), func(g Gram) float32 { return numbers[g] })
	for i, x := range numbers {
		// The three outliers have a code each, and 253 codes share a range of 5.
		allowed := 5.3 / 253 / 2
		if i < 3 {
			allowed = 0
		}
		if got := c.values[c.code(x)]; math.Abs(float64(got-x)) > allowed {
			t.Fatalf("%v becomes %v", x, got)
		}
	}
}
