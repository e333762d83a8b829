package contextual

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/transducer/learn"
)

// MostPairs is as large a corpus as [Train] should be given, for it holds the
// pairs in memory, and its tables stop growing well before.
const MostPairs = 200_000

// These were chosen on development sets. A few passes at a low rate are the only
// guard against overfitting, so a corpus gets no more of them for being small.
const (
	wordRate, orderRate = 0.12, 0.12
	mostPasses          = 2
	// enoughWords is the number of source words after which no new pass begins.
	enoughWords = 200_000
)

// Train fits a model to an aligned corpus. The result depends on nothing else.
func Train(ctx context.Context, corpus learn.Corpus) (*Model, error) {
	x, err := readExamples(ctx, corpus)
	if err != nil {
		return nil, err
	}
	size := 1 << min(bits.Len(uint(32*x.words))+2, 22)
	m := new(Model)
	m.listCandidates(x)
	words, orders := trainer{model: m, regression: newRegression(size, wordRate)}, trainer{regression: newRegression(size/4, orderRate)}
	var both sync.WaitGroup
	both.Go(func() { x.visit(ctx, words.learnWords) })
	both.Go(func() { x.visit(ctx, orders.learnOrders) })
	if both.Wait(); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	m.words, m.orders = words.table(), orders.table()
	return m, nil
}

// visit makes the passes over the examples, always in the same shuffled order.
func (x *examples) visit(ctx context.Context, learn func(*example)) {
	random := rand.New(rand.NewPCG(1, 1))
	for pass := 0; pass < mostPasses && pass*x.words < enoughWords; pass++ {
		for _, i := range random.Perm(len(x.list)) {
			if ctx.Err() != nil {
				return
			}
			learn(&x.list[i])
		}
	}
}

// trainer fits one of the two regressions.
type trainer struct {
	*regression
	model *Model
	cues  cueList
	pairs []pair
}

func truth(holds bool) float32 {
	if holds {
		return 1
	}
	return 0
}

func (t *trainer) learnWords(e *example) {
	m, rest := t.model, e.brought
	for i, source := range e.sources {
		n := 0
		for n < len(rest) && int(rest[n].position) == i {
			n++
		}
		cues := t.cues.ofWord(e.sentence, int32(i))
		for c, end := m.candidatesOf(source); c < end; c++ {
			target := m.candidates[c]
			odds, ending := m.priors[c]+t.sum(cues, target), m.endings[target]
			if ending != 0 {
				odds += t.sum(cues, ending)
			}
			err := truth(slices.ContainsFunc(rest[:n], func(o offspring) bool { return uint32(o.target) == target })) - logistic(odds)
			if t.step(cues, target, err); ending != 0 {
				t.step(cues, ending, err)
			}
		}
		rest = rest[n:]
	}
}

func (t *trainer) learnOrders(e *example) {
	t.pairs = e.appendPairs(t.pairs[:0])
	for _, p := range t.pairs {
		first, second := e.places[p.first], e.places[p.second]
		if first < 0 || second < 0 || first == second {
			continue
		}
		cues := t.cues.ofPair(e.sentence, p)
		swapped := (first < second) != (p.first < p.second)
		t.step(cues, 0, truth(swapped)-logistic(t.sum(cues, 0)))
	}
}
