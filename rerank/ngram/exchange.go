package ngram

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// MaxClasses is the most word classes that [Estimate] finds. Memory grows with
// the square of their number.
const MaxClasses = 4096

const (
	maxSweeps = 20
	// settled ends the search when a sweep gains less than this many nats a word.
	settled = 1e-4
	// noise is a gain that may be rounding alone.
	noise = 1e-6
)

// bigramCounts visits each bigram of a text with its count, in the order of a trie.
type bigramCounts func(visit func(v, w Word, count int32))

// eachBigram is the bigramCounts of a trie of counts.
func (m *Model) eachBigram(visit func(v, w Word, count int32)) {
	for v := range Word(m.NumWords()) {
		for g, end := m.Children(Unigram(v)); g < end; g++ {
			visit(v, m.Last(g), int32(m.countOf(g)))
		}
	}
}

// cluster replaces each word of the text by its class, and returns the mapping.
func (t *text) cluster(ctx context.Context, classes int, bigrams bigramCounts) (*classMap, error) {
	classes = min(classes, len(t.words))
	x := newExchange(bigrams, t.numWords(), classes)
	for range maxSweeps {
		if x.sweep(ctx) < settled*float64(t.numTokens()) {
			break
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	c := &classMap{words: blob.NewStrings(t.words), class: x.class[firstOrdinary:]}
	for w := firstOrdinary; int(w) < len(x.class); w++ {
		c.emission = append(c.emission, log10(float64(x.count[w])/float64(x.classCount[x.class[w]])))
	}
	for i, w := range t.tokens {
		t.tokens[i] = x.class[w]
	}
	t.words = make([]string, classes)
	t.classOf = x.class
	for i := range t.words {
		t.words[i] = fmt.Sprint("C", i+1)
	}
	return c, nil
}

// exchange moves one word at a time to the class that most raises the likelihood
// of the text under a class bigram model. Up to a constant, that is
//
//	Σ f(N(c,d)) − 2 Σ f(N(c)),  where f(n) = n ln n,
//
// over classes c and d. A move changes one row and one column of N, and only at
// the classes of the word's neighbours. Each marker stays in a class of its own.
type exchange struct {
	size       int     // the number of classes, with the markers
	visit      []Word  // the ordinary words, commonest first
	class      []Word  // by word
	count      []int32 // by word
	repeats    []int32 // by word: how often it follows itself
	classCount []int32
	sides      [2]side   // what follows, and what precedes
	table      []float64 // f of small numbers
	gains      []float64 // scratch, by class
}

// side holds the bigram counts as seen from one of their two words.
type side struct {
	neighbours [][]neighbour // by word, but for itself
	// pairs[d*size+c] is how often a word of class c has a neighbour of class d.
	// So the two sides hold N and its transpose, and each is read along rows.
	pairs []int32
	// For the word that is being moved:
	near    []int32 // by class, its neighbours
	classes []Word  // where near is not 0
}

type neighbour struct {
	word  Word
	count int32
}

// newExchange deals the words out to the classes in order of frequency.
func newExchange(bigrams bigramCounts, words, classes int) *exchange {
	size := classes + int(firstOrdinary)
	x := &exchange{
		size: size, class: make([]Word, words), count: make([]int32, words), repeats: make([]int32, words),
		classCount: make([]int32, size), gains: make([]float64, size),
	}
	// Each word is the second of a bigram, except for the marker that starts a sentence.
	bigrams(func(_, w Word, count int32) { x.count[w] += count })
	x.count[BeginSentence] = x.count[EndSentence]
	total := 0
	for w := range Word(words) {
		x.class[w] = w
		total += int(x.count[w])
	}
	x.visit = slices.Clone(x.class[firstOrdinary:])
	slices.SortStableFunc(x.visit, func(a, b Word) int { return cmp.Compare(x.count[b], x.count[a]) })
	for rank, w := range x.visit {
		x.class[w] = firstOrdinary + Word(rank%classes)
		x.classCount[x.class[w]] += x.count[w]
	}
	x.table = make([]float64, min(total, 1<<20))
	for n := 1; n < len(x.table); n++ {
		x.table[n] = nLogN(int32(n))
	}
	x.addBigrams(bigrams)
	return x
}

func (x *exchange) addBigrams(bigrams bigramCounts) {
	for i := range x.sides {
		x.sides[i] = side{neighbours: make([][]neighbour, len(x.class)), pairs: make([]int32, x.size*x.size), near: make([]int32, x.size)}
	}
	after, before := &x.sides[0], &x.sides[1]
	bigrams(func(v, w Word, count int32) {
		x.addPair(0, x.class[v], x.class[w], count)
		if v == w {
			x.repeats[w] = count
			return
		}
		after.neighbours[v] = append(after.neighbours[v], neighbour{w, count})
		before.neighbours[w] = append(before.neighbours[w], neighbour{v, count})
	})
}

// addPair records that class c has count more neighbours of class d on a side.
func (x *exchange) addPair(side int, c, d Word, count int32) {
	x.sides[side].pairs[int(d)*x.size+int(c)] += count
	x.sides[1-side].pairs[int(c)*x.size+int(d)] += count
}

// sweep offers each word a move, and returns the gain in likelihood.
func (x *exchange) sweep(ctx context.Context) (gain float64) {
	for _, w := range x.visit {
		if ctx.Err() != nil {
			return 0
		}
		from := x.class[w]
		if x.classCount[from] == x.count[w] {
			continue // emptying a class never pays
		}
		x.gather(w)
		x.add(w, from, -1)
		x.weigh(w)
		best := from
		for c := firstOrdinary; int(c) < x.size; c++ {
			if x.gains[c] > x.gains[best]+noise {
				best = c
			}
		}
		gain += x.gains[best] - x.gains[from]
		x.add(w, best, 1)
		x.class[w] = best
	}
	return gain
}

// gather counts the neighbours of w by class.
func (x *exchange) gather(w Word) {
	for i := range x.sides {
		s := &x.sides[i]
		for _, d := range s.classes {
			s.near[d] = 0
		}
		s.classes = s.classes[:0]
		for _, n := range s.neighbours[w] {
			d := x.class[n.word]
			if s.near[d] == 0 {
				s.classes = append(s.classes, d)
			}
			s.near[d] += n.count
		}
	}
}

// add puts the counts of w into class c or, with sign -1, takes them out.
func (x *exchange) add(w, c Word, sign int32) {
	for i := range x.sides {
		for _, d := range x.sides[i].classes {
			x.addPair(i, c, d, sign*x.sides[i].near[d])
		}
	}
	x.addPair(0, c, c, sign*x.repeats[w])
	x.classCount[c] += sign * x.count[w]
}

// weigh sets the gain of putting w, which is in no class now, into each.
func (x *exchange) weigh(w Word) {
	gains := x.gains
	for c := range gains {
		gains[c] = -2 * x.growth(x.classCount[c], x.count[w])
		// The loop below takes the two sides apart, but both add to N(c,c).
		after, before := x.sides[0].near[c], x.sides[1].near[c]
		if x.repeats[w] > 0 || after > 0 && before > 0 {
			n := x.sides[0].pairs[c*x.size+c]
			gains[c] += x.growth(n, after+before+x.repeats[w]) - x.growth(n, after) - x.growth(n, before)
		}
	}
	table := x.table
	for i := range x.sides {
		s := &x.sides[i]
		for _, d := range s.classes {
			near := s.near[d]
			for c, n := range s.pairs[int(d)*x.size:][:len(gains)] {
				if int(n+near) < len(table) { // the usual case of growth, without a call
					gains[c] += table[n+near] - table[n]
				} else {
					gains[c] += x.growth(n, near)
				}
			}
		}
	}
}

// growth returns f(n+more) − f(n).
func (x *exchange) growth(n, more int32) float64 {
	if int(n+more) < len(x.table) {
		return x.table[n+more] - x.table[n]
	}
	return nLogN(n+more) - nLogN(n)
}

func nLogN(n int32) float64 { return float64(float64(n) * math.Log(float64(max(n, 1)))) }
