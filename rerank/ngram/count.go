package ngram

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/parallel"
)

// Counting needs no table of n-grams. If the positions of the text are sorted by
// the words that follow them, as in a suffix array, equal n-grams are neighbours
// at every order at once, and come in just the order that the trie wants.

// count returns a trie of the text's n-grams with their counts, but with no
// suffix links or index yet.
func (t *text) count(ctx context.Context, order, threads int) (*Model, error) {
	s := t.sortPositions(ctx, order, threads)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	sizes := make([]int, order)
	total := 1 + t.numWords()
	sizes[0] = t.numWords()
	for i, position := range s.positions {
		if shared := max(int(s.shared[i]), 1); shared < order {
			for k, length := shared, len(t.gramAt(position, order)); k < length; k++ {
				sizes[k]++
				total++
			}
		}
	}
	if total > maxGrams || total < 0 {
		return nil, fmt.Errorf("found too many n-grams, want at most %d: lower the order", maxGrams)
	}
	m := newModel(t.words, sizes)
	s.fill(m)
	return m, nil
}

// gramAt returns the longest n-gram at a position.
func (t *text) gramAt(position int32, order int) []Word {
	gram := t.tokens[position:]
	for k, w := range gram {
		if w == EndSentence || k+1 == order {
			return gram[:k+1]
		}
	}
	return gram
}

// sortedText is a suffix array that is sorted only as deep as the order.
type sortedText struct {
	*text
	order     int
	positions []int32
	shared    []uint8 // how many words each position has in common with the one before
}

func (t *text) sortPositions(ctx context.Context, order, threads int) *sortedText {
	s := &sortedText{t, order, make([]int32, len(t.tokens)), make([]uint8, len(t.tokens))}
	ends := make([]int32, t.numWords())
	for _, w := range t.tokens {
		ends[w]++
	}
	toOffsets(ends)
	for position, w := range t.tokens {
		s.positions[ends[w]] = int32(position)
		ends[w]++
	}
	keys := make([][]uint64, parallel.Threads(threads))
	parallel.For(threads, len(ends)-1, func(thread, i int) {
		begin, end := int(ends[i]), int(ends[i+1]) // word i+1: <unk> never occurs
		if ctx.Err() == nil {
			keys[thread] = s.refine(begin, end, 1, keys[thread])
		}
	})
	return s
}

// refine sorts a range of positions that agree in their first depth words. It
// returns its scratch space.
func (s *sortedText) refine(begin, end, depth int, keys []uint64) []uint64 {
	if end-begin < 2 {
		return keys
	}
	positions, shared := s.positions[begin:end], s.shared[begin:end]
	if depth == s.order || s.tokens[int(positions[0])+depth-1] == EndSentence {
		for i := 1; i < len(shared); i++ {
			shared[i] = uint8(depth)
		}
		return keys
	}
	keys = slices.Grow(keys[:0], 2*len(positions))
	for _, position := range positions {
		keys = append(keys, uint64(s.tokens[int(position)+depth])<<32|uint64(position))
	}
	sortByWord(keys, keys[len(keys):2*len(keys)], s.numWords())
	for i, key := range keys {
		positions[i] = int32(key)
		if i > 0 && key>>32 != keys[i-1]>>32 {
			shared[i] = uint8(depth)
		}
	}
	for from, to := 0, 1; to <= len(shared); to++ {
		if to == len(shared) || shared[to] != 0 {
			keys = s.refine(begin+from, begin+to, depth+1, keys)
			from = to
		}
	}
	return keys
}

// sortByWord sorts keys whose high halves are words, and whose low halves already
// rise. Long lists get a radix sort, which needs spare room of the same length.
func sortByWord(keys, spare []uint64, words int) {
	const digitBits, fewest = 8, 100
	if len(keys) < fewest {
		slices.Sort(keys)
		return
	}
	for shift := 32; words>>(shift-32) > 0; shift += digitBits {
		var next [1 << digitBits]int32
		for _, key := range keys {
			next[uint8(key>>shift)]++
		}
		toOffsets(next[:])
		for _, key := range keys {
			digit := uint8(key >> shift)
			spare[next[digit]] = key
			next[digit]++
		}
		copy(keys, spare)
	}
}

// fill enters the n-grams in a model that has just the room for them.
func (s *sortedText) fill(m *Model) {
	// next[k] is the next free n-gram of order k+1, so next[k]-1 is the current.
	next := slices.Clone(m.levels[1:])
	add := func(k int, w Word) {
		g := next[k]
		next[k]++
		m.grams[g].last = w
		if k+1 < s.order {
			m.contexts[g].first = next[k+1]
		}
	}
	add(0, Unknown)
	for i, position := range s.positions {
		length := int(s.shared[i])
		if length < s.order { // a mere repeat spares us a jump into the text
			for _, w := range s.gramAt(position, s.order)[length:] {
				add(length, w)
				length++
			}
		}
		for _, g := range next[:length] {
			m.setCount(g-1, m.countOf(g-1)+1)
		}
	}
}

// While a model is being estimated, its counts live in the bits of the
// probabilities that will replace them.

func (m *Model) countOf(g Gram) uint32         { return math.Float32bits(m.grams[g].prob) }
func (m *Model) setCount(g Gram, count uint32) { m.grams[g].prob = math.Float32frombits(count) }

// linkSuffixes sets the suffix links of a trie that is closed under suffixes.
func (m *Model) linkSuffixes(threads int) {
	for n := 1; n < m.Order(); n++ {
		m.eachGram(n, threads, func(context Gram) {
			for g, end := m.Children(context); g < end; g++ {
				m.grams[g].suffix, _ = m.Find(m.grams[context].suffix, m.grams[g].last)
			}
		})
	}
}

// eachGram visits the n-grams of order n in parallel.
func (m *Model) eachGram(n, threads int, visit func(Gram)) {
	const batch = 2048
	begin, end := m.Level(n)
	parallel.For(threads, (int(end-begin)+batch-1)/batch, func(_, i int) {
		from := begin + Gram(i*batch)
		for g := range min(batch, end-from) {
			visit(from + g)
		}
	})
}
