package ngram

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/sorting"
	"github.com/coppice-mt/coppice/internal/base/spread"
)

// count sorts the longest n-gram that ends at each token into suffix order. On a
// cluster, each task counts some of the sentences.
func (e *external) count(counted *sorter) error {
	countShare := func(share spread.Share) error {
		var key []uint32
		number := -1
		return e.text.eachSentence(func(sentence []Word) error {
			number++
			for end := 0; share.Has(number) && end < len(sentence); end++ {
				key = key[:0]
				for i := end; i >= 0 && len(key) < e.order; i-- {
					key = append(key, uint32(sentence[i]))
				}
				counted.batch.Add(key, 1)
			}
			return cmp.Or(counted.batch.Err(), context.Cause(e.ctx))
		})
	}
	if !spread.Gathering(e.ctx) {
		return countShare(spread.Whole(1))
	}
	return spread.Gather(e.ctx, func(share spread.Share, result io.Writer) error {
		if err := errors.Join(countShare(share), counted.batch.Flush()); err != nil {
			return err
		}
		return counted.Write(e.ctx, result)
	}, counted.batch.Read)
}

// openGram is an n-gram whose left extensions are still being read.
type openGram struct {
	first      uint32 // its first word
	count      int64
	extensions int64
}

// adjuster finds the counts that Kneser-Ney smoothing uses; see [Model.adjustCounts].
// It writes each n-gram as its order, its words, and 1 if it extends to the left.
type adjuster struct {
	out *sorting.Batch
	// open holds the suffixes of the last n-gram, from the shortest.
	open           []openGram
	sizes          []int
	countsOfCounts [][5]float64
	key            []uint32
}

// adjust turns the longest n-grams in suffix order into all of them in trie order,
// and estimates the discounts.
func (e *external) adjust(counted, adjusted *sorter) error {
	a := adjuster{out: adjusted.batch, sizes: make([]int, e.order+1), countsOfCounts: make([][5]float64, e.order+1)}
	a.open = []openGram{{first: uint32(Unknown)}} // It is a word, though it never occurs.
	if err := counted.each(a.add); err != nil {
		return err
	}
	a.closeDownTo(0, true)

	e.levels = []Gram{0, 1}
	e.discounts = make([]discounts, e.order+1)
	total := 1
	for n := 1; n <= e.order; n++ {
		total += a.sizes[n]
		if total > maxGrams || total < 0 {
			return fmt.Errorf("found too many n-grams, want at most %d: lower the order", maxGrams)
		}
		e.levels = append(e.levels, Gram(total))
		var ok bool
		if e.discounts[n], ok = estimateDiscounts(a.countsOfCounts[n]); !ok && a.sizes[n] > 0 && e.classes == nil {
			e.warnings = append(e.warnings, fallbackWarning(n))
		}
	}
	return nil
}

// add takes the next n-gram, whose words are given from the right.
func (a *adjuster) add(reversed []uint32, count int64) error {
	shared := 0
	for shared < min(len(a.open), len(reversed)) && a.open[shared].first == reversed[shared] {
		shared++
	}
	a.closeDownTo(shared, false)
	for _, word := range reversed[shared:] {
		if n := len(a.open); n > 0 {
			a.open[n-1].extensions++
		}
		a.open = append(a.open, openGram{first: word})
	}
	for i := range a.open {
		a.open[i].count += count
	}
	return a.out.Err()
}

// closeDownTo writes the open n-grams that are longer than some length. The very
// last ones give the discounts their raw counts; see [Model.countsOfCounts].
func (a *adjuster) closeDownTo(length int, veryLast bool) {
	for n := len(a.open); n > length; n-- {
		g := a.open[n-1]
		if n == 1 && g.first == uint32(BeginSentence) {
			g.count = 0 // it is never predicted
		}
		adjusted := cmp.Or(g.extensions, g.count)
		forDiscounts := adjusted
		if veryLast {
			forDiscounts = g.count
		}
		if forDiscounts < int64(len(a.countsOfCounts[n])) {
			a.countsOfCounts[n][forDiscounts]++
		}
		a.key = append(a.key[:0], uint32(n))
		for _, suffix := range slices.Backward(a.open[:n]) {
			a.key = append(a.key, suffix.first)
		}
		a.key = append(a.key, uint32(min(g.extensions, 1)))
		a.out.Add(a.key, adjusted)
		a.sizes[n]++
	}
	a.open = a.open[:length]
}

// wordsOf returns the words in a key that an adjuster wrote.
func wordsOf(key []uint32) []uint32 { return key[1 : len(key)-1] }

// normalizer numbers the n-grams and finds the totals of each context. It reads
// the n-grams twice at once: as contexts, and further on as their children.
type normalizer struct {
	*external
	out      *sorting.Batch
	children *sorting.Merger
	more     bool // children holds a record that has not been used
	next     Gram // the number of that record
	family   []child
	key      []uint32
}

type child struct{ word, count uint32 }

// normalize fills in the contexts. It sorts the n-grams back into suffix order,
// each with all that its probability needs but that of its suffix.
func (e *external) normalize(adjusted, normalized *sorter) error {
	children, err := adjusted.open()
	if err != nil {
		return err
	}
	contexts, err := adjusted.open()
	if err != nil {
		return err
	}
	e.extends = newBitset(int(e.numGrams()))
	e.extends.add(Root)
	n := normalizer{external: e, out: normalized.batch, children: children, more: children.Next(), next: 1}
	err = n.addContext(Root, nil)
	for g := Gram(1); err == nil && g < e.levels[e.order] && contexts.Next(); g++ {
		if err = n.addContext(g, wordsOf(contexts.Key)); err == nil && g%spillEvery == 0 {
			err = context.Cause(e.ctx)
		}
	}
	e.contexts.Add(uint32(e.numGrams()), 0) // This ends the last range.
	return errors.Join(err, children.Err(), contexts.Err())
}

func (n *normalizer) addContext(context Gram, words []uint32) error {
	first := n.next
	d := &n.discounts[len(words)+1]
	var total uint32
	var taken float64
	n.family = n.family[:0]
	for ; n.more; n.more = n.children.Next() {
		key := n.children.Key
		gram := wordsOf(key)
		if !slices.Equal(gram[:len(gram)-1], words) {
			break
		}
		if key[len(key)-1] == 1 {
			n.extends.add(n.next)
		}
		c := child{gram[len(gram)-1], uint32(n.children.Count)}
		n.family = append(n.family, c)
		total += c.count
		taken += d.of(c.count)
		n.next++
	}
	var backoff float32
	if context != Root && len(n.family) > 0 {
		backoff = log10(taken / float64(total))
	}
	err := addTo(&n.contexts, n.dir, uint32(first), math.Float32bits(backoff))
	for i, c := range n.family {
		g := uint32(first) + uint32(i)
		// Words are raised by one, so that the 0 after them sorts a suffix first.
		n.key = append(n.key[:0], c.word+1)
		for _, word := range slices.Backward(words) {
			n.key = append(n.key, word+1)
		}
		takenBits := math.Float64bits(taken)
		n.key = append(n.key, 0, g, total, uint32(takenBits>>32), uint32(takenBits))
		n.out.Add(n.key, int64(c.count))
		if err == nil && context != Root && len(n.family) > scanLimit {
			err = addTo(&n.indexed, n.dir, uint32(context), c.word, g)
		}
	}
	return cmp.Or(err, n.out.Err())
}

// normalizedFields is how many numbers follow the words in a key of a normalizer.
const normalizedFields = 5

// interpolate finds the probabilities, and sorts the records of the n-grams by number.
func (e *external) interpolate(normalized, interpolated *sorter) error {
	// In suffix order, an n-gram's suffix is the last one before it that is a word shorter.
	lastGram, lastProb := make([]uint32, e.order+1), make([]float64, e.order+1)
	lastProb[0] = 1 / float64(e.text.numWords()-1) // all but <s>
	return normalized.each(func(key []uint32, count int64) error {
		n := len(key) - normalizedFields
		word, g, total := key[0]-1, key[n+1], key[n+2]
		taken := math.Float64frombits(uint64(key[n+3])<<32 | uint64(key[n+4]))
		prob := e.discounts[n].interpolated(uint32(count), float64(total), taken, lastProb[n-1])
		if Gram(g) == Unigram(BeginSentence) {
			prob = 1
		}
		lastGram[n], lastProb[n] = g, float64(prob)
		interpolated.batch.Add([]uint32{g, word, math.Float32bits(min(log10(float64(prob)), 0)), lastGram[n-1]}, 1)
		return interpolated.batch.Err()
	})
}

// listGrams fills in the records of the n-grams.
func (e *external) listGrams(interpolated *sorter) error {
	e.grams.Add(0, 0, 0) // the root
	return interpolated.each(func(key []uint32, _ int64) error { return addTo(&e.grams, e.dir, key[1:]...) })
}
