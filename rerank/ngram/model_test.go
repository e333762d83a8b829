package ngram

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

// naive scores straight from the definition of the ARPA format.
type naive struct {
	order         int
	prob, backoff map[string]float64
	grams         [][]string
}

func parseNaive(arpa string) *naive {
	n := &naive{prob: map[string]float64{"<unk>": -100}, backoff: map[string]float64{}}
	body := strings.ReplaceAll(arpa[strings.LastIndex(arpa, `\1-grams:`):], "<UNK>", "<unk>")
	for line := range strings.Lines(body) {
		fields := strings.Fields(line)
		if len(fields) == 1 && strings.HasSuffix(fields[0], "-grams:") {
			n.order++
		}
		if len(fields) < 2 {
			continue
		}
		gram := fields[1 : n.order+1]
		n.grams = append(n.grams, gram)
		n.prob[strings.Join(gram, " ")] = must.Get(strconv.ParseFloat(fields[0], 64))
		if len(fields) > n.order+1 {
			n.backoff[strings.Join(gram, " ")] = must.Get(strconv.ParseFloat(fields[n.order+1], 64))
		}
	}
	return n
}

func (n *naive) score(gram []string) float64 {
	gram = gram[max(0, len(gram)-n.order):]
	if p, ok := n.prob[strings.Join(gram, " ")]; ok {
		return p
	}
	return n.backoff[strings.Join(gram[:len(gram)-1], " ")] + n.score(gram[1:])
}

// checkARPA compares a model, and its two written forms, with the naive scorer.
func checkARPA(t *testing.T, arpa string) {
	t.Helper()
	want, m := parseNaive(arpa), must.Get(ReadARPA(strings.NewReader(arpa), "lm"))
	checkTrie(t, m)
	binary := binaryOf(m)
	if again := must.Get(ReadARPA(strings.NewReader(arpaOf(m)), "lm")); !bytes.Equal(binaryOf(again), binary) {
		t.Fatalf("the model changed on its way through ARPA:\n%s", arpa)
	}
	m = must.Get(fromFile(must.Get(binaryFormat.Parse(binary))))
	random := rand.New(rand.NewPCG(1, 1))
	for range min(10*len(want.grams), 1000) {
		state, history := Root, []string(nil)
		for range 3 { // chained n-grams reach the high orders
			for _, word := range want.grams[random.IntN(len(want.grams))] {
				w, isMarker := marker(word)
				if !isMarker {
					w = m.Index(word)
				}
				if random.IntN(20) == 0 {
					w, word = m.Index("never seen"), "<unk>"
				}
				var got float32
				got, state = m.Score(state, w)
				if history = append(history, word); !near(got, want.score(history)) {
					t.Fatalf("%q: got %v, want %v", history, got, want.score(history))
				}
			}
		}
	}
}

func binaryOf(m *Model) []byte {
	var out bytes.Buffer
	must.Get(0, m.WriteBinary(&out))
	return out.Bytes()
}

func arpaOf(m *Model) string {
	var out strings.Builder
	must.Get(0, m.WriteARPA(&out))
	return out.String()
}

// checkTrie checks what the accessors promise about each other.
func checkTrie(t *testing.T, m *Model) {
	t.Helper()
	extended := map[Gram]bool{}
	for g := Gram(m.NumGrams() - 1); g > Root; g-- {
		words := m.AppendWords(nil, g)
		begin, end := m.Children(m.Prefix(g))
		found, ok := m.Find(m.Prefix(g), m.Last(g))
		extended[m.Suffix(g)] = true
		switch {
		case len(words) != m.Len(g), g < begin, g >= end, !ok, found != g:
			t.Fatalf("%v is not a child of its prefix", words)
		case g > begin && m.Last(g-1) >= m.Last(g):
			t.Fatalf("%v is out of order", words)
		case !slices.Equal(m.AppendWords(nil, m.Suffix(g)), words[1:]):
			t.Fatalf("%v has the wrong suffix", words)
		case m.ExtendsLeft(g) != extended[g]:
			t.Fatalf("%v: ExtendsLeft is wrong", words)
		}
	}
}

// randomARPA lists n-grams with no regard for prefixes, suffixes or sorting.
func randomARPA(random *rand.Rand) string {
	words := append([]string{"<s>", "</s>"}, strings.Split("abcdefghijklmn"[:1+random.IntN(14)], "")...)
	if random.IntN(2) == 0 {
		words = append(words, "<unk>")
	}
	var header, body strings.Builder
	for n, order := 1, 1+random.IntN(7); n <= order; n++ {
		grams := slices.Clone(words)
		if n > 1 {
			grams = nil
			for range random.IntN(200 / n) {
				gram := make([]string, n)
				for i := range gram {
					gram[i] = words[random.IntN(len(words))]
				}
				if text := strings.Join(gram, " "); !slices.Contains(grams, text) {
					grams = append(grams, text)
				}
			}
		}
		fmt.Fprintf(&header, "ngram %d=%d\n", n, len(grams))
		fmt.Fprintf(&body, "\n\\%d-grams:\n", n)
		for _, gram := range grams {
			fmt.Fprintf(&body, "%.3f\t%s", -3*random.Float64(), gram)
			if random.IntN(2) == 0 {
				fmt.Fprintf(&body, "\t%.3f", 3*random.Float64()-2)
			}
			body.WriteByte('\n')
		}
	}
	return "\\data\\\n" + header.String() + body.String() + "\\end\\\n"
}

func TestRandomModels(t *testing.T) {
	filled, indexed := 0, 0
	for seed := range uint64(100) {
		arpa := randomARPA(rand.New(rand.NewPCG(seed, 0)))
		checkARPA(t, arpa)
		m := must.Get(ReadARPA(strings.NewReader(arpa), "lm"))
		filled += int(min(slices.Max(m.filled), 1))
		indexed += min(len(m.index)-1, 1)
	}
	if filled < 30 || indexed < 10 {
		t.Errorf("only %d models had gaps and %d a wide context", filled, indexed)
	}
}
