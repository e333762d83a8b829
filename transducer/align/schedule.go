package align

import (
	"cmp"
	"slices"
)

// On a large corpus, most of what the early rounds learn is plain from a small
// part of it. So they see only a sample. The other pairs are then counted once, in
// instalments that double what has been seen, and the model is estimated anew
// after each. This is incremental EM (Neal and Hinton 1998).

// limits bounds the time and memory of training.
type limits struct {
	// sampleCells is the most cells in the sample. A pair has a cell for each
	// possible link.
	sampleCells int
	// instalmentWords is the most words that are counted between two estimates,
	// and links the most pairs of types whose counts outlast an estimate.
	instalmentWords, links int
}

var defaultLimits = limits{sampleCells: 8 << 20, instalmentWords: 32 << 20, links: 8 << 20}

// usualCells is the size of pair beyond which the sample takes fewer and fewer:
// such pairs cost the most for each word, and teach a young model the least.
const usualCells = 50 * 50

// schedule divides the pairs into the sample and the instalments that follow it.
func (text *pairs) schedule(l limits) (sample []int32, instalments [][]int32) {
	order, total := text.numbers(), 0
	for n := range order {
		total += text.cells(n)
	}
	if total <= l.sampleCells {
		return order, nil
	}
	ranks := make([]float32, len(order))
	for n := range ranks {
		// Multiples of the golden ratio, modulo 1, spread evenly over any run of pairs.
		ranks[n] = float32(uint32(n+1)*0x9e3779b9) * float32(max(text.cells(n), usualCells))
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(ranks[a], ranks[b]), cmp.Compare(a, b)) })

	sample, rest := cutList(order, l.sampleCells, text.cells)
	seen := 0
	for _, n := range sample {
		seen += text.words(int(n))
	}
	for ; len(rest) > 0; seen = min(2*seen, l.instalmentWords) {
		var next []int32
		next, rest = cutList(rest, min(seen, l.instalmentWords), text.words)
		instalments = append(instalments, next)
	}
	return sample, instalments
}

// cutList takes pairs from the front of a list until their sizes reach a limit.
// It returns those in the order of the corpus, where neighbours share words.
func cutList(list []int32, limit int, size func(n int) int) (front, rest []int32) {
	taken := 0
	for sum := 0; taken < len(list) && (sum < limit || taken == 0); taken++ {
		sum += size(int(list[taken]))
	}
	slices.Sort(list[:taken])
	return list[:taken], list[taken:]
}
