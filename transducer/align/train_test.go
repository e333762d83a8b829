package align

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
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

func TestThreadsChangeNoBit(t *testing.T) {
	c, _ := cipher(600, 300)
	one, _ := Train(t.Context(), c, Options{Threads: 1})
	many, _ := Train(t.Context(), c, Options{Threads: 5})
	for level := range numLevels {
		if !slices.Equal(one.levels[level].pairs.slots, many.levels[level].pairs.slots) {
			t.Errorf("the counts of level %d differ", level)
		}
	}
	if one.jumps != many.jumps {
		t.Error("the jumps differ")
	}
}

func TestCappedTablesKeepTheUsefulPairs(t *testing.T) {
	c, gold := cipher(600, 300)
	const limit = 8000
	a := newAligner(c, 1, limit)
	whole, capped := newPairTable(c, formLevel, maxPairs), a.levels[formLevel].pairs
	if len(capped.slots) > 3*limit || len(whole.slots) < 5*limit {
		t.Fatalf("the cap leaves %d slots of %d", len(capped.slots), len(whole.slots))
	}
	for _, a.model = range []Model{Diagonal, Diagonal, HMM, HMM, HMM} {
		if err := a.round(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	if got := errorRate(t, a, gold); got > 0.02 {
		t.Errorf("the error rate is %.3f", got)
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
