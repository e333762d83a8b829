package align

import (
	"iter"
	"math/bits"
	"slices"
)

// count is an expected count in fixed point. Sums of whole numbers do not depend
// on their order, so neither threads nor machines can change a model.
type count int64

const countUnit = 1 << 20

func countOf(value float64) count { return count(value * countUnit) }
func (c count) value() float64    { return float64(c) / countUnit }

// typePair is a source type in the high half, and a target type in the low one.
type typePair = uint64

func pairOf(source, target int32) typePair { return uint64(source)<<32 | uint64(target) }

// linkCount is how often two types are expected to be linked.
type linkCount struct {
	Types typePair
	Count count
}

// linkCounts adds up links. It is a hash table with linear probing, in which a
// slot is free if its count is 0.
type linkCounts struct {
	slots []linkCount
	used  int
}

func (t *linkCounts) add(link linkCount) {
	if 4*t.used >= 3*len(t.slots) {
		t.refill(max(2*len(t.slots), 1<<10), 1)
	}
	mask := uint64(len(t.slots) - 1)
	// Tables of different sizes must order their keys differently, or copying one
	// into a smaller one would pile them up.
	at, _ := bits.Mul64((link.Types^mask)*0x9e3779b97f4a7c15, mask+1)
	for t.slots[at].Types != link.Types && t.slots[at].Count != 0 {
		at = (at + 1) & mask
	}
	slot := &t.slots[at]
	if slot.Count == 0 {
		slot.Types = link.Types
		t.used++
	}
	slot.Count += link.Count
}

// refill moves the links that have at least some count to a table of the given size.
func (t *linkCounts) refill(size int, least count) {
	old := t.slots
	t.slots, t.used = make([]linkCount, size), 0
	for _, link := range old {
		if link.Count >= least {
			t.add(link)
		}
	}
}

// keepStrongest drops the links with the lowest counts until at most limit are left.
func (t *linkCounts) keepStrongest(limit int) {
	if t.used <= limit {
		return
	}
	counts := make([]count, 0, t.used)
	for link := range t.all {
		counts = append(counts, link.Count)
	}
	slices.Sort(counts)
	t.refill(len(t.slots), counts[len(counts)-limit-1]+1)
}

func (t *linkCounts) clear() {
	clear(t.slots)
	t.used = 0
}

// all yields the links in no order.
func (t *linkCounts) all(yield func(linkCount) bool) {
	for _, link := range t.slots {
		if link.Count != 0 && !yield(link) {
			return
		}
	}
}

// targetCount is how often some source word is expected to be linked to a target word.
type targetCount struct {
	word  wordID
	count count
}

// rowsAt yields each source word of a level in turn, with the target words of
// that level that it is linked to.
func (t *linkCounts) rowsAt(level int, text *pairs) iter.Seq2[wordID, []targetCount] {
	return func(yield func(wordID, []targetCount) bool) {
		sources, targets := text[reverse].wordsAt(level), text[forward].wordsAt(level)
		// This is a counting sort by source word. It turns each start into an end.
		starts := make([]int32, text[reverse].LevelSizes[level]+1)
		for link := range t.all {
			starts[sources[link.Types>>32]+1]++
		}
		for source := range starts[1:] {
			starts[source+1] += starts[source]
		}
		sorted := make([]targetCount, t.used)
		for link := range t.all {
			next := &starts[sources[link.Types>>32]]
			sorted[*next] = targetCount{targets[uint32(link.Types)], link.Count}
			*next++
		}
		sums, start := make([]count, text[forward].LevelSizes[level]), int32(0)
		for source, end := range starts[:len(starts)-1] {
			if !yield(wordID(source), joinEqual(sorted[start:end], sums)) {
				return
			}
			start = end
		}
	}
}

// joinEqual adds up the counts of equal words, in place. Sums is all zero before and after.
func joinEqual(row []targetCount, sums []count) []targetCount {
	joined := row[:0]
	for _, t := range row {
		if sums[t.word] == 0 {
			joined = append(joined, t)
		}
		sums[t.word] += t.count
	}
	for i, t := range joined {
		joined[i].count, sums[t.word] = sums[t.word], 0
	}
	return joined
}
