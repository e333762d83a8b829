package ngram

import (
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

// likelihood is that of a text under a class bigram model, less a constant.
func likelihood(tokens, class []Word) (sum float64) {
	pairs, singles := map[[2]Word]float64{}, map[Word]float64{}
	for i, w := range tokens {
		if w != BeginSentence {
			pairs[[2]Word{class[tokens[i-1]], class[w]}]++
		}
		singles[class[w]]++
	}
	for _, n := range pairs {
		sum += n * math.Log(n)
	}
	for _, n := range singles {
		sum -= 2 * n * math.Log(n)
	}
	return sum
}

func TestExchangeReachesLocalOptimum(t *testing.T) {
	moved := 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		var text text
		must.Get(0, text.read(t.Context(), stream(randomText(random, 40, 15)), math.MaxInt, ""))
		classes := 2 + random.IntN(4)
		x := newExchange(must.Get(text.count(t.Context(), 2, 1)).eachBigram, text.numWords(), classes)
		x.table = x.table[:5+random.IntN(40)] // so that both ways to n ln n are taken
		best := likelihood(text.tokens, x.class)
		for gain := x.sweep(t.Context()); gain > 0; gain = x.sweep(t.Context()) {
			moved++
			if best += gain; !near(best, likelihood(text.tokens, x.class)) {
				t.Fatalf("seed %d: a sweep misjudged its gain", seed)
			}
		}
		for _, w := range x.visit {
			own := x.class[w]
			for c := range Word(classes) {
				if x.class[w] = firstOrdinary + c; likelihood(text.tokens, x.class) > best+1e-4 {
					t.Fatalf("seed %d: word %d is better in class %d", seed, w, c)
				}
			}
			x.class[w] = own
		}
	}
	if moved < 30 {
		t.Errorf("only %d sweeps moved a word", moved)
	}
}

func TestClassModel(t *testing.T) {
	var text [][]string
	for line := range strings.SplitSeq("the cat runs,a dog runs,the dog sits,a cat sits,the cat sits", ",") {
		text = append(text, strings.Fields(line))
	}
	m := must.Get(Estimate(t.Context(), stream(text), Options{Order: 3, Classes: 3}))
	m = must.Get(fromFile(must.Get(binaryFormat.Parse(binaryOf(m)))))
	if m.Index("the") != m.Index("a") || m.Index("cat") != m.Index("dog") || m.Index("runs") != m.Index("sits") {
		t.Errorf("classes %v do not follow the parts of speech", m.classes.class)
	}
	if m.NumWords() != 6 || m.Index("C1") != Unknown || m.Emission("C1") != 0 || !near(m.Emission("cat"), math.Log10(0.6)) {
		t.Errorf("got %d words and emission %v", m.NumWords(), m.Emission("cat"))
	}
	if m.WriteARPA(io.Discard) == nil {
		t.Error("the classes were dropped silently")
	}
}
