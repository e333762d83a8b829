package ngram

import (
	"fmt"
	"math"
)

// discounts holds what is taken from a count of 0, 1, 2, and 3 or more.
type discounts [4]float64

var fallbackDiscounts = discounts{0, 0.5, 1, 1.5}

func fallbackWarning(order int) string {
	return fmt.Sprintf("the counts of the %d-grams give no discounts, so 0.5, 1 and 1.5 are used", order)
}

// interpolated returns the probability of an n-gram. Taken is what the discounts
// took from the total count of its context, and lower the probability of its suffix.
func (d *discounts) interpolated(count uint32, total, taken, lower float64) float32 {
	// The conversion forbids a fused multiply-add, which rounds differently.
	return float32((float64(count) - d.of(count) + float64(taken*lower)) / total)
}

func (d *discounts) of(count uint32) float64 { return d[min(count, 3)] }

// smooth turns the counts of a trie into probabilities and back-off weights.
func (m *Model) smooth(threads int) {
	m.setCount(Unigram(BeginSentence), 0) // it is never predicted
	last := Unigram(Word(m.NumWords() - 1))
	for n := 1; n <= m.Order(); n++ {
		lastRaw := m.countOf(last)
		m.adjustCounts(n)
		d, ok := estimateDiscounts(m.countsOfCounts(n, last, lastRaw))
		if begin, end := m.Level(n); !ok && begin < end && m.classes == nil {
			m.warnings = append(m.warnings, fallbackWarning(n))
		}
		m.eachGram(n-1, threads, func(context Gram) { m.interpolate(context, &d) })
		last = m.lastLeftExtension(last)
	}
	m.grams[Root].prob, m.contexts[Root].backoff, m.grams[Unigram(BeginSentence)].prob = 1, 0, 1
	for n := range m.Order() + 1 {
		m.eachGram(n, threads, func(g Gram) { m.grams[g].prob = min(log10(float64(m.grams[g].prob)), 0) })
	}
}

// adjustCounts replaces the count of each n-gram of order n by the number of
// distinct words seen before it. That is Kneser and Ney's idea: a lower order
// matters only in new contexts. It leaves the top order, and n-grams that start
// a sentence, which nothing can precede.
func (m *Model) adjustCounts(n int) {
	if n == m.Order() {
		return
	}
	for g, end := m.Level(n); g < end; g++ {
		if m.ExtendsLeft(g) {
			m.setCount(g, 0)
		}
	}
	for g, end := m.Level(n + 1); g < end; g++ {
		m.setCount(m.grams[g].suffix, m.countOf(m.grams[g].suffix)+1)
	}
}

// countsOfCounts returns how many n-grams of order n have each count up to 4.
//
// lmplz enters one n-gram, the last in its sort order, with its raw count. That
// matters only on a tiny text; doing the same gives its models on those too.
func (m *Model) countsOfCounts(n int, last Gram, lastRaw uint32) (t [5]float64) {
	for g, end := m.Level(n); g < end; g++ {
		count := m.countOf(g)
		if g == last {
			count = lastRaw
		}
		if count < uint32(len(t)) {
			t[count]++
		}
	}
	return t
}

// lastLeftExtension returns the last n-gram whose suffix is g, or the root.
func (m *Model) lastLeftExtension(g Gram) Gram {
	if g == Root || !m.ExtendsLeft(g) {
		return Root
	}
	_, longer := m.Level(m.Len(g) + 1)
	for longer--; m.grams[longer].suffix != g; {
		longer--
	}
	return longer
}

// estimateDiscounts is Chen and Goodman's equation 26. It reports whether the
// counts of counts allow it.
func estimateDiscounts(t [5]float64) (d discounts, ok bool) {
	if t[1] == 0 || t[2] == 0 || t[3] == 0 {
		return fallbackDiscounts, false
	}
	y := t[1] / (t[1] + 2*t[2])
	for k := 1; k <= 3; k++ {
		d[k] = float64(k) - float64(k+1)*y*t[k+1]/t[k]
		if d[k] <= 0 {
			return fallbackDiscounts, false // 0 could leave a context nothing to back off with
		}
	}
	return d, true
}

// interpolate replaces the counts of a context's children by probabilities, not
// yet logarithms. What the discounts take is shared out as the order below
// would, which is already done; below the unigrams, all words are equal.
func (m *Model) interpolate(context Gram, d *discounts) {
	begin, end := m.Children(context)
	if begin == end {
		return
	}
	var total, taken float64
	for g := begin; g < end; g++ {
		total += float64(m.countOf(g))
		taken += d.of(m.countOf(g))
	}
	for g := begin; g < end; g++ {
		lower := float64(m.grams[m.grams[g].suffix].prob)
		if context == Root {
			lower = 1 / float64(m.NumWords()-1) // all but <s>
		}
		m.grams[g].prob = d.interpolated(m.countOf(g), total, taken, lower)
	}
	m.contexts[context].backoff = log10(taken / total)
}

func log10(x float64) float32 { return float32(max(math.Log10(x), impossible)) }
