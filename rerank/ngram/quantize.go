package ngram

import (
	"math"
	"slices"
	"sort"
)

// Quantize returns a model that has the same n-grams in about a third of the
// memory, and in a binary file to match. Each log probability and each back-off
// weight is rounded to one of at least 256 values, which are chosen to make the
// largest error as small as can be. A back-off weight of 0 stays 0.
//
// The result shares the vocabulary of m, so it must not be used after m is closed.
func (m *Model) Quantize() *Model {
	if m.packed != nil {
		return m
	}
	t := newPackedTrie(m)
	total := Gram(m.NumGrams())
	contexts := m.firstAtTop() + 1

	probs := newCodebook(t.grams.numCodes(), total, m.Prob)
	t.grams.bytes = make([]byte, t.grams.bytesFor(int(total)))
	t.grams.values = probs.values
	for g := range total {
		link := 2 * uint64(m.Suffix(g))
		if m.ExtendsLeft(g) {
			link++
		}
		t.grams.set(g, link, probs.code(m.Prob(g)))
	}

	backoffs := newCodebook(t.contexts.numCodes(), contexts, m.Backoff)
	t.contexts.bytes = make([]byte, t.contexts.bytesFor(int(contexts)))
	t.contexts.values = backoffs.values
	for g := range contexts {
		t.contexts.set(g, uint64(m.contexts[g].first), backoffs.code(m.Backoff(g)))
	}
	t.findPrefixHints(m.firstAtTop())

	quantized := &Model{vocabulary: m.vocabulary, classes: m.classes, levels: m.levels, packed: t, warnings: m.warnings}
	if slices.ContainsFunc(m.filled, func(bits uint64) bool { return bits != 0 }) {
		quantized.filled = m.filled
	}
	return quantized
}

// codebook rounds numbers to a few values. Code 0 stands for 0, and for nothing else.
//
// Numbers are first sorted into cells of a fine grid, so that millions of them
// need no sorting. Each code then stands for a run of neighbouring cells.
type codebook struct {
	values []float32
	codeOf []uint16 // by cell
}

// The grid is the upper bits of a float32. A cell is thus less than a part in
// 4,096 of its numbers wide.
const ignoredBits = 11

// cellOf numbers the cells from the lowest number up.
func cellOf(x float32) uint32 {
	bits := math.Float32bits(x)
	if x < 0 {
		return ^bits >> ignoredBits
	}
	return (bits | 1<<31) >> ignoredBits
}

// cell is the least and the greatest of the numbers in one cell of the grid.
type cell struct {
	index     uint32
	low, high float32
}

// newCodebook returns a codebook of the given size for the numbers of some n-grams.
func newCodebook(size int, count Gram, number func(Gram) float32) codebook {
	c := codebook{values: make([]float32, 1, size), codeOf: make([]uint16, 1<<(32-ignoredBits))}
	cells := c.occupiedCells(count, number)

	// Positive floats are in the order of their bits, so this finds the least width that is enough.
	widthOf := func(bits int) float32 { return math.Float32frombits(uint32(bits)) }
	enough := sort.Search(int(math.Float32bits(math.MaxFloat32)), func(bits int) bool { return len(runsOf(cells, widthOf(bits))) < size })
	for _, run := range runsOf(cells, widthOf(enough)) {
		for _, member := range run {
			c.codeOf[member.index] = uint16(len(c.values))
		}
		c.values = append(c.values, float32((float64(run[0].low)+float64(run[len(run)-1].high))/2))
	}
	c.values = c.values[:size]
	return c
}

// occupiedCells returns the cells that hold a number other than 0, in order.
func (c *codebook) occupiedCells(count Gram, number func(Gram) float32) (cells []cell) {
	places := make([]int32, len(c.codeOf)) // in cells, plus one
	for g := range count {
		x := number(g)
		if x == 0 {
			continue
		}
		place := &places[cellOf(x)]
		if *place == 0 {
			cells = append(cells, cell{cellOf(x), x, x})
			*place = int32(len(cells))
		}
		found := &cells[*place-1]
		found.low = min(found.low, x)
		found.high = max(found.high, x)
	}
	slices.SortFunc(cells, func(a, b cell) int { return int(a.index) - int(b.index) })
	return cells
}

// runsOf cuts cells into the fewest runs that span at most a width, or one cell.
func runsOf(cells []cell, width float32) (runs [][]cell) {
	for len(cells) > 0 {
		n := 1
		for n < len(cells) && cells[n].high-cells[0].low <= width {
			n++
		}
		runs = append(runs, cells[:n])
		cells = cells[n:]
	}
	return runs
}

func (c *codebook) code(x float32) int {
	if x == 0 {
		return 0
	}
	return int(c.codeOf[cellOf(x)])
}
