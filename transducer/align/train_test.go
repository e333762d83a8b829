package align

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/spread"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

// cipher returns a corpus in which each word has one translation, in another
// script, and each sentence is reversed; and the true links.
func cipher(pairs, vocabulary int) (*Corpus, [][]Link) {
	r := rand.New(rand.NewPCG(5, 6))
	zipf := rand.NewZipf(r, 1.1, 5, uint64(vocabulary))
	name := func(word uint64, alphabet rune) Word {
		var letters []rune
		for word++; word > 0; word /= 20 {
			letters = append(letters, alphabet+rune(word%20))
		}
		return Word{Form: string(letters)}
	}
	c, gold := new(Corpus), make([][]Link, pairs)
	for n := range pairs {
		length := 3 + r.IntN(20)
		source, target := make([]Word, length), make([]Word, length)
		for i := range length {
			word := zipf.Uint64()
			source[i], target[length-1-i] = name(word, 'a'), name(word*7, 'а')
			gold[n] = append(gold[n], Link{int32(i), int32(length - 1 - i)})
		}
		_ = c.Add(source, target) // none is too long
	}
	return c, gold
}

func errorRate(t *testing.T, a *Aligner, gold [][]Link) float64 {
	t.Helper()
	var q Quality
	err := a.Align(t.Context(), []Method{{}}, func(links [][]Link) error {
		q.Add(links[0], gold[0], nil)
		gold = gold[1:]
		return nil
	})
	if err != nil || len(gold) > 0 {
		t.Fatalf("%d pairs are missing; error %v", len(gold), err)
	}
	return q.ErrorRate()
}

func TestModelsBreakACipher(t *testing.T) {
	c, gold := cipher(600, 300)
	for model, limit := range map[Model]float64{IBM1: 0.2, Diagonal: 0.2, HMM: 0.01} {
		a, err := Train(t.Context(), c, Options{Model: model})
		if err != nil {
			t.Fatal(err)
		}
		if got := errorRate(t, a, gold); got > limit {
			t.Errorf("%s has error rate %.3f, want at most %v", model, got, limit)
		}
	}
}

// smallLimits gives a small corpus a sample, instalments and dropped counts.
var smallLimits = limits{sampleCells: 20_000, instalmentWords: 4000, links: 2500}

func allLinks(ctx context.Context, t *testing.T, c *Corpus, o Options) (all [][][]Link, p *parameters) {
	t.Helper()
	a := must.Get(train(ctx, c, o, smallLimits))
	methods := []Method{{}, must.Get(ParseMethod("posterior:0.7")), must.Get(ParseMethod("grow-diag"))}
	must.Get(0, a.Align(ctx, methods, func(links [][]Link) error {
		all = append(all, links)
		return nil
	}))
	return all, &a.parameters
}

func sameLinks(a, b [][]Link) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestThreadsAndMachinesChangeNoBit(t *testing.T) {
	c, _ := cipher(1500, 300)
	_ = c.Add(nil, nil)
	for _, model := range []Model{Diagonal, HMM} {
		wantLinks, want := allLinks(t.Context(), t, c, Options{Model: model, Threads: 1})
		for name, ctx := range map[string]context.Context{"threads": t.Context(), "machines": spread.With(t.Context(), spread.InProcess(3))} {
			links, got := allLinks(ctx, t, c, Options{Model: model, Threads: 5})
			if got.Jumps != want.Jumps || got.Tension != want.Tension || !reflect.DeepEqual(got.Null, want.Null) {
				t.Errorf("%s: %s change the parameters", model, name)
			}
			if !slices.EqualFunc(links, wantLinks, sameLinks) {
				t.Errorf("%s: %s change the links", model, name)
			}
		}
	}
}

func TestLimitsKeepWhatIsUseful(t *testing.T) {
	c, gold := cipher(1500, 300)
	sample, instalments := c.pairs().schedule(smallLimits)
	all := slices.Concat(append(instalments, sample)...)
	slices.Sort(all)
	if len(sample) > 150 || len(instalments) < 5 || !slices.Equal(all, c.pairs().numbers()) {
		t.Fatalf("found a sample of %d and %d instalments, with %d pairs in all", len(sample), len(instalments), len(all))
	}
	if got := errorRate(t, must.Get(train(t.Context(), c, Options{}, smallLimits)), gold); got > 0.02 {
		t.Errorf("the error rate is %.3f", got)
	}
}

func TestTableEqualsMap(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	var table pairTable
	for source := range wordID(300) {
		want := map[wordID]float32{}
		var entries []tableEntry
		for range source {
			if target := wordID(1 + r.IntN(2000)); want[target] == 0 {
				want[target] = 1 + r.Float32()
				entries = append(entries, entryOf(target, want[target]))
			}
		}
		table.addRow(entries)
		for target := wordID(1); target <= 2000; target++ {
			if got := table.row(source).find(keyOf(target)); got != want[target] {
				t.Fatalf("pair %d, %d has %v, want %v", source, target, got, want[target])
			}
		}
	}
}

func TestUnusablePairsKeepTheirPlace(t *testing.T) {
	var c Corpus
	word := []Word{{Form: "Oslo"}}
	if c.Add(nil, word) != nil || c.Add(make([]Word, MaxWords+1), word) == nil || c.Add(word, word) != nil {
		t.Fatal("only the long pair should be an error")
	}
	a, err := Train(t.Context(), &c, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := errorRate(t, a, [][]Link{nil, nil, {{0, 0}}}); got != 0 {
		t.Errorf("the error rate is %v", got)
	}
}

func TestTrainStopsWhenCancelled(t *testing.T) {
	c, _ := cipher(10, 10)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Train(ctx, c, Options{Threads: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}

func BenchmarkTrain(b *testing.B) { benchmarkTrain(b, 20_000) }

func BenchmarkTrainMillion(b *testing.B) { benchmarkTrain(b, 1_000_000) }

func benchmarkTrain(b *testing.B, pairs int) {
	c, _ := cipher(pairs, pairs)
	for b.Loop() {
		if _, err := Train(b.Context(), c, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
