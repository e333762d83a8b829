package near

import (
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/internal/text/raw"
)

func indexOf(t *testing.T, pairs ...Pair) *Index {
	path := filepath.Join(t.TempDir(), "near.bin")
	must.Succeed(t, textio.WriteFile(path, func(w io.Writer) error { return Write(w, pairs) }))
	x := must.Get(Open(path))
	t.Cleanup(func() { must.Succeed(t, x.Close()) })
	return x
}

func TestTheClosestSentenceIsTrustedByItsSimilarity(t *testing.T) {
	x := indexOf(t,
		Pair{strings.Fields("Cannot open the old file"), strings.Fields("ouverture impossible")},
		Pair{strings.Fields("file new the open cannot"), strings.Fields("désordre")},
		Pair{strings.Fields("other words"), strings.Fields("autres")})
	var words []uint32
	for word := range strings.FieldsSeq("cannot open the unknown file") {
		words = append(words, x.number(word))
	}
	a := x.advise(words)
	const want = (0.8 - leastSimilarity) / (1 - leastSimilarity)
	got := []float64{a.trust, a.words[x.number("Impossible")], a.pairs[[2]uint32{x.number("ouverture"), x.number("impossible")}], a.words[x.number("désordre")], a.words[x.number("autres")]}
	if !slices.EqualFunc(got, []float64{want, want, want, 0, 0}, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("got %v, want %v three times and 0 twice", got, want)
	}
}

func TestATranslationsValuesCountItsWords(t *testing.T) {
	for seed := range uint64(30) {
		c := must.Get(synthetic.New(seed).Chart())
		source, _ := raw.SourceOf(c.Forest().Input(), "")
		known := synthetic.Words[rand.New(rand.NewPCG(seed, 0)).IntN(len(synthetic.Words))]
		scorer := c.Scorer().WithLocal(indexOf(t, Pair{strings.Fields(source.String()), []string{known}}))
		for got := range must.Get(scorer.Chart(c.Forest())).KBest(true) {
			values := map[string]float64{}
			for _, f := range got.Features {
				values[scorer.Features()[f.Feature]] = f.Value
			}
			if hits := strings.Count(got.String(), known); values["near_words"] != float64(hits) || values["near_others"] != float64(len(got.Words)-hits) {
				t.Fatalf("seed %d: %q has %v, given %s", seed, got, values, known)
			}
		}
	}
}
