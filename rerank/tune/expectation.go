package tune

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rerank/metric"
)

const (
	// shards is the number of parts in which sums over sentences are taken.
	// It is fixed so that rounding does not depend on the number of threads.
	shards = 32
	// negligible is the log probability, relative to the 1-best, below which
	// a translation is left out of expectations.
	negligible = -20
	// lengthSoftness rounds off the corner of the brevity penalty, over about
	// as much as the length ratio varies between samples of text.
	lengthSoftness = 0.005
	// pseudoCount keeps the logarithm of an n-gram count finite.
	pseudoCount = 0.01
)

// counts is BLEUStats in real numbers: matches, then totals, then the reference length.
type counts [2*metric.BLEUOrder + 1]float64

const (
	hypothesisLength = metric.BLEUOrder
	referenceLength  = 2 * metric.BLEUOrder
)

func (c *counts) add(share float64, s *metric.BLEUStats) {
	for n := range metric.BLEUOrder {
		c[n] += share * float64(s.Match[n])
		c[metric.BLEUOrder+n] += share * float64(s.Total[n])
	}
	c[referenceLength] += share * float64(s.RefLength)
}

func (c *counts) dot(s *metric.BLEUStats) float64 {
	sum := c[referenceLength] * float64(s.RefLength)
	for n := range metric.BLEUOrder {
		sum += c[n]*float64(s.Match[n]) + c[metric.BLEUOrder+n]*float64(s.Total[n])
	}
	return sum
}

// bleu returns a smooth BLEU score of expected counts, and its derivative by
// each. Over a corpus the counts vary little relative to their size, so this is
// close to the expectation of BLEU.
func (c *counts) bleu() (score float64, slopes counts) {
	logScore := 0.0
	for n := range metric.BLEUOrder {
		matched, total := c[n]+pseudoCount, c[metric.BLEUOrder+n]+pseudoCount
		logScore += math.Log(matched/total) / metric.BLEUOrder
		slopes[n], slopes[metric.BLEUOrder+n] = 1/(metric.BLEUOrder*matched), -1/(metric.BLEUOrder*total)
	}
	length := c[hypothesisLength] + pseudoCount
	ratio := c[referenceLength] / length
	x := (ratio - 1) / lengthSoftness
	logScore -= lengthSoftness * (max(x, 0) + math.Log1p(math.Exp(-math.Abs(x)))) // nearly max(ratio-1, 0)
	short := 1 / (1 + math.Exp(-x))
	slopes[hypothesisLength] += short * ratio / length
	slopes[referenceLength] = -short / length

	score = 100 * math.Exp(logScore)
	for i := range slopes {
		slopes[i] *= score
	}
	return score, slopes
}

// expectation takes expectations over a pool, with each translation's
// probability in proportion to the exponential of its score.
type expectation struct {
	pool    *Pool
	threads int
	beliefs []belief // per sentence
	slopes  [shards][]float64
}

// belief is the distribution over the translations of one sentence.
type belief struct {
	p, logP []float64
	counts  counts
	entropy float64
}

func newExpectation(pool *Pool, features, threads int) *expectation {
	x := &expectation{pool: pool, threads: threads, beliefs: make([]belief, len(pool.lists))}
	for shard := range x.slopes {
		x.slopes[shard] = make([]float64, features, features+8) // no cache line is shared
	}
	return x
}

// gain returns expected BLEU plus temperature times the mean entropy, and its
// gradient, which is valid until the next call.
func (x *expectation) gain(weights []float64, temperature float64) (float64, []float64) {
	x.each(func(_, i int) { x.beliefs[i].update(&x.pool.lists[i], weights) })
	var sum counts
	entropy := 0.0
	for i := range x.beliefs {
		for k, count := range x.beliefs[i].counts {
			sum[k] += count
		}
		entropy += x.beliefs[i].entropy
	}
	bleu, worth := sum.bleu()
	bonus := temperature / float64(len(x.beliefs))

	for _, slopes := range x.slopes {
		clear(slopes)
	}
	x.each(func(shard, i int) { x.beliefs[i].addGradient(x.slopes[shard], &x.pool.lists[i], &worth, bonus) })
	for _, slopes := range x.slopes[1:] {
		for id, slope := range slopes {
			x.slopes[0][id] += slope
		}
	}
	return bleu + bonus*entropy, x.slopes[0]
}

func (x *expectation) each(work func(shard, sentence int)) {
	n := len(x.beliefs)
	parallel.For(x.threads, shards, func(_, shard int) {
		for i := shard * n / shards; i < (shard+1)*n/shards; i++ {
			work(shard, i)
		}
	})
}

func (b *belief) update(l *list, weights []float64) {
	b.logP = l.appendScores(b.logP[:0], weights)
	if len(b.logP) == 0 {
		return
	}
	top, total := slices.Max(b.logP), 0.0
	b.p = b.p[:0]
	for _, score := range b.logP {
		p := 0.0
		if score-top > negligible {
			p = math.Exp(score - top)
		}
		b.p, total = append(b.p, p), total+p
	}
	logTotal := top + math.Log(total)
	b.counts, b.entropy = counts{}, 0
	for i := range b.p {
		if b.p[i] > 0 {
			b.p[i] /= total
			b.logP[i] -= logTotal
			b.entropy -= b.p[i] * b.logP[i]
			b.counts.add(b.p[i], &l.stats[i])
		}
	}
}

// addGradient adds the sentence's part of the gradient: the covariance of each
// feature with the reward of a translation, which is what its counts are worth
// to corpus BLEU plus the bonus for being improbable.
func (b *belief) addGradient(slopes []float64, l *list, worth *counts, bonus float64) {
	mean := bonus * b.entropy
	for k, count := range b.counts {
		mean += worth[k] * count
	}
	start := int32(0)
	for i, end := range l.ends {
		if b.p[i] > 0 {
			advantage := b.p[i] * (worth.dot(&l.stats[i]) - bonus*b.logP[i] - mean)
			for _, e := range l.entries[start:end] {
				slopes[e.id] += advantage * float64(e.value)
			}
		}
		start = end
	}
}
