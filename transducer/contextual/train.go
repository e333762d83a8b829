package contextual

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/transducer/internal/bitext"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// These were chosen on development sets. A few passes at a low rate are the only
// guard against overfitting, so a corpus gets no more of them for being small.
const (
	mostPasses = 2
	// enoughWords is the number of source words after which no new pass begins.
	enoughWords = 200_000
	// mostTableBits limits the word model's table. The order model's is a quarter of it.
	mostTableBits = 22
)

// Train fits a model to an aligned corpus, which it holds in memory. The result
// depends on nothing else.
func Train(ctx context.Context, corpus learn.Corpus) (*Model, error) {
	return TrainOnSample(ctx, corpus, 1)
}

// TrainOnSample is [Train] for a large corpus. It counts words and links in all
// pairs, which is cheap, but holds only one pair in every stride, and fits the
// regressions to those.
func TrainOnSample(ctx context.Context, corpus learn.Corpus, stride int) (*Model, error) {
	sample := new(bitext.Corpus)
	counts := newCounts(sample)
	if err := sample.Read(ctx, corpus, max(stride, 1), counts.add); err != nil {
		return nil, err
	}
	counts.extend()
	m := new(Model)
	m.listCandidates(counts)
	m.learnAdequacy(counts)

	// A word has about 32 predicates, and four places for each keep collisions rare.
	size := 1 << min(bits.Len(uint(32*sample.Words))+2, mostTableBits)
	words := trainer{model: m, regression: regression{make([]cell, size)}}
	orders := trainer{regression: regression{make([]cell, size/4)}}
	var both sync.WaitGroup
	both.Go(func() { makePasses(ctx, sample, words.learnWords) })
	both.Go(func() { makePasses(ctx, sample, orders.learnOrders) })
	if both.Wait(); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	m.words, m.orders = words.table(), orders.table()
	return m, nil
}

// makePasses visits the pairs, always in the same shuffled order.
func makePasses(ctx context.Context, corpus *bitext.Corpus, learn func(*bitext.Pair)) {
	random := rand.New(rand.NewPCG(1, 1))
	for pass := 0; pass < mostPasses && pass*corpus.Words < enoughWords; pass++ {
		for _, i := range random.Perm(len(corpus.Pairs)) {
			if ctx.Err() != nil {
				return
			}
			learn(&corpus.Pairs[i])
		}
	}
}

// trainer fits one of the two regressions.
type trainer struct {
	regression
	model     *Model
	list      predicateList
	relatives []bitext.Relatives
}

func truth(holds bool) float32 {
	if holds {
		return 1
	}
	return 0
}

// learnWords asks of each candidate separately whether it is in the translation,
// since a source word may have several target words.
func (t *trainer) learnWords(p *bitext.Pair) {
	m := t.model
	for i, source := range p.Source {
		predicates, outcomes := t.list.ofWord(p.Sentence, int32(i)), p.OutcomesAt(i)
		for c, end := m.candidatesOf(source); c < end; c++ {
			target := m.candidates[c]
			odds, ending := m.priors[c]+t.sum(predicates, target), m.endings[target]
			if ending != 0 {
				odds += t.sum(predicates, ending)
			}
			present := slices.ContainsFunc(outcomes, func(o bitext.Outcome) bool { return uint32(o.Target) == target })
			err := truth(present) - logistic(odds)
			t.update(predicates, target, err)
			if ending != 0 {
				t.update(predicates, ending, err)
			}
		}
	}
}

func (t *trainer) learnOrders(p *bitext.Pair) {
	t.relatives = p.AppendRelatives(t.relatives[:0])
	for _, r := range t.relatives {
		if swapped, known := p.Swapped(r); known {
			predicates := t.list.ofRelatives(p.Sentence, r)
			t.update(predicates, 0, truth(swapped)-logistic(t.sum(predicates, 0)))
		}
	}
}
