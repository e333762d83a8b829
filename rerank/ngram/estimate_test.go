package ngram

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func randomText(random *rand.Rand, sentences, words int) [][]string {
	text := make([][]string, sentences)
	for i := range text {
		for range random.IntN(9) {
			text[i] = append(text[i], fmt.Sprint("w", int(math.Pow(random.Float64(), 3)*float64(words))))
		}
	}
	return text
}

// naiveCounts returns the raw and adjusted counts of every n-gram of a text.
func naiveCounts(text [][]string, order int) (raw, adjusted map[string]int) {
	raw, adjusted = map[string]int{}, map[string]int{"<unk>": 0}
	for _, sentence := range text {
		padded := slices.Concat([]string{"<s>"}, sentence, []string{"</s>"})
		for i := range padded {
			for n := 1; n <= order && i+n <= len(padded); n++ {
				gram := strings.Join(padded[i:i+n], " ")
				if raw[gram]++; n == order || i == 0 {
					adjusted[gram]++
				}
				if n > 1 && raw[gram] == 1 {
					adjusted[strings.Join(padded[i+1:i+n], " ")]++
				}
			}
		}
	}
	raw["<s>"], adjusted["<s>"] = 0, 0
	return raw, adjusted
}

// naiveKneserNey returns a function that computes p(last word | others) from the
// definition, and how many orders had discounts of their own.
func naiveKneserNey(text [][]string, order int) (prob func(gram []string) float64, estimated int) {
	raw, adjusted := naiveCounts(text, order)
	vocabulary := []string{"<unk>", "<s>", "</s>"}
	for _, word := range slices.Concat(text...) {
		if !slices.Contains(vocabulary, word) {
			vocabulary = append(vocabulary, word)
		}
	}
	d := make([]discounts, order+1)
	last := vocabulary[len(vocabulary)-1]
	for n := 1; n <= order; n++ {
		var t [5]float64
		for gram, count := range adjusted {
			if gram == last {
				count = raw[gram]
			}
			if strings.Count(gram, " ") == n-1 && count < 5 {
				t[count]++
			}
		}
		var ok bool
		if d[n], ok = estimateDiscounts(t); ok {
			estimated++
		}
		shorter := last
		for _, word := range vocabulary {
			if raw[word+" "+shorter] > 0 {
				last = word + " " + shorter
			}
		}
	}
	prob = func(gram []string) float64 {
		n := len(gram)
		if n == 0 {
			return 1 / float64(len(vocabulary)-1)
		}
		var total, taken float64
		for _, word := range vocabulary {
			count := adjusted[strings.Join(append(gram[:n-1:n-1], word), " ")]
			total, taken = total+float64(count), taken+d[n][min(count, 3)]
		}
		count := adjusted[strings.Join(gram, " ")]
		return (float64(count) - d[n][min(count, 3)] + taken*prob(gram[1:])) / total
	}
	return prob, estimated
}

func TestEstimateEqualsDefinition(t *testing.T) {
	estimated := 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		text, order := randomText(random, 1+random.IntN(50), 1+random.IntN(30)), 1+random.IntN(6)
		m := must.Get(Estimate(t.Context(), stream(text), Options{Order: order}))
		checkTrie(t, m)
		want, n := naiveKneserNey(text, order)
		estimated += n
		if _, adjusted := naiveCounts(text, order); m.NumGrams() != len(adjusted)+1 {
			t.Fatalf("seed %d: got %d n-grams, want %d", seed, m.NumGrams()-1, len(adjusted))
		}
		for g := Root + 1; int(g) < m.NumGrams(); g++ {
			var gram []string
			for _, w := range m.AppendWords(nil, g) {
				gram = append(gram, m.Spelling(w))
			}
			if p := math.Log10(want(gram)); g != Unigram(BeginSentence) && !near(m.Prob(g), p) {
				t.Fatalf("seed %d: %q: got %v, want %v", seed, gram, m.Prob(g), p)
			}
		}
		checkSumsToOne(t, m)
	}
	if estimated < 30 {
		t.Errorf("only %d orders had discounts of their own", estimated)
	}
}

func checkSumsToOne(t *testing.T, m *Model) {
	t.Helper()
	for g := range Gram(m.NumGrams()) {
		sum := 0.0
		for w := range Word(m.NumWords()) {
			if p, _ := m.Score(g, w); w != BeginSentence {
				sum += math.Pow(10, float64(p))
			}
		}
		if !near(sum, 1.0) {
			t.Fatalf("after %v the probabilities sum to %v", m.AppendWords(nil, g), sum)
		}
	}
}

func TestTinyTexts(t *testing.T) {
	for _, text := range [][][]string{{{}}, {{}, {}}, {{"a"}}, {{"a", "a", "a"}, {}}} {
		for _, o := range []Options{{Order: 1}, {Order: 2}, {Order: MaxOrder}, {Order: 3, Classes: 5}} {
			m := must.Get(Estimate(t.Context(), stream(text), o))
			checkTrie(t, m)
			checkSumsToOne(t, must.Get(fromFile(must.Get(binaryFormat.Parse(binaryOf(m))))))
			if o.Classes == 0 {
				checkARPA(t, arpaOf(m))
			}
		}
	}
}

func TestEstimateRefusals(t *testing.T) {
	for _, o := range []Options{{}, {Order: MaxOrder + 1}, {Order: 2, Classes: -1}, {Order: 2, Classes: MaxClasses + 1}} {
		if _, err := Estimate(t.Context(), stream([][]string{{"a"}}), o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
	if _, err := Estimate(t.Context(), stream(nil), Options{Order: 2}); err == nil {
		t.Error("no text was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Estimate(ctx, stream([][]string{{"a"}}), Options{Order: 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	text := randomText(rand.New(rand.NewPCG(1, 0)), 5000, 500)
	for _, classes := range []int{0, 20} {
		one := must.Get(Estimate(t.Context(), stream(text), Options{Order: 4, Classes: classes, Threads: 1}))
		many := must.Get(Estimate(t.Context(), stream(text), Options{Order: 4, Classes: classes, Threads: 5}))
		if !bytes.Equal(binaryOf(one), binaryOf(many)) {
			t.Errorf("%d classes: the models differ", classes)
		}
	}
}

func TestAwkwardWordsAreOrdinary(t *testing.T) {
	words := []string{"<s>", "</s>", "<unk>", "<UNK>", "New York", "a\tb\r\n", "", "␛32", "␛", `\end\`, "-1", "10\u00a0000", "\u3000"}
	m := must.Get(Estimate(t.Context(), stream([][]string{words}), Options{Order: 3}))
	again := must.Get(ReadARPA(strings.NewReader(arpaOf(m)), "lm"))
	if !bytes.Equal(binaryOf(again), binaryOf(m)) {
		t.Errorf("the model changed on its way through\n%s", arpaOf(m))
	}
	plain := must.Get(Estimate(t.Context(), stream([][]string{{"a"}}), Options{Order: 3}))
	for i, word := range words {
		if w := again.Index(word); w != firstOrdinary+Word(i) || again.Spelling(w) != word || plain.Index(word) != Unknown {
			t.Errorf("%q is word %d, and %d where it was never seen", word, w, plain.Index(word))
		}
	}
}
