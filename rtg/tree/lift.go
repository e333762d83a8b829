package tree

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// An ordered tree cannot hold arcs that cross, so such an arc is lifted to the
// nearest ancestor at which it does not (Nivre and Nilsson 2005). As in their
// "head" scheme, its relation records that of the true head: "nmod↑obj". That
// still makes sense in a translation, where positions would not. If the true
// head is not the nearest word with that relation, a count follows, as in
// "nmod↑obj↑2", so lowering restores every tree exactly.
const liftMark = "↑"

// lifted returns d with no crossing arcs, given its words in postorder.
func (d Dependencies) lifted(order []int) Dependencies {
	heads := d.projectiveHeads(order)
	var moved []int
	for i := range d {
		if heads[i] != d[i].Head {
			moved = append(moved, i)
		}
	}
	if len(moved) == 0 {
		return d
	}
	out := slices.Clone(d)
	for _, i := range moved {
		out[i].Head = heads[i]
	}
	dependents := out.dependents()
	for _, i := range moved {
		wanted, count := d.unmarked(d[i].Head), 1
		for candidate := range out.candidates(dependents, i, wanted) {
			if candidate == d[i].Head {
				break
			}
			count++
		}
		out[i].Relation = d.unmarked(i) + liftMark + wanted
		if count > 1 {
			out[i].Relation += liftMark + strconv.Itoa(count)
		}
	}
	return out
}

// projectiveHeads lifts in linear time. Going bottom-up, each word grows a span
// by taking in the finished spans beside it, for as long as they belong to its
// descendants. What it cannot reach is left for an ancestor.
func (d Dependencies) projectiveHeads(order []int) []int {
	type span struct{ from, to int } // both ends included
	heads := make([]int, len(d))
	spans := make([]span, len(d))
	owner := make([]int, len(d)) // at each end of a finished span, its head
	rank := make([]int, len(d))  // place in the postorder
	size := make([]int, len(d))  // number of true descendants
	for r, i := range order {
		heads[i], rank[i] = -1, r
		if d[i].Head >= 0 {
			size[d[i].Head] += size[i] + 1
		}
	}
	for r, i := range order {
		descends := func(j int) bool { return 0 <= j && j < len(d) && r-size[i] <= rank[j] && rank[j] < r }
		s := span{i, i}
		for descends(s.from - 1) {
			c := owner[s.from-1]
			heads[c], s.from = i, spans[c].from
		}
		for descends(s.to + 1) {
			c := owner[s.to+1]
			heads[c], s.to = i, spans[c].to
		}
		spans[i], owner[s.from], owner[s.to] = s, i, i
	}
	return heads
}

// unmarked returns the relation of word i without its mark, or "_" if it has none.
func (d Dependencies) unmarked(i int) string {
	relation, _, _ := strings.Cut(d[i].Relation, liftMark)
	return cmp.Or(relation, "_")
}

// candidates yields the words with the given relation that might be the true
// head of a lifted word: breadth first below its present head, then below each
// further ancestor, since the true head may itself have been lifted away.
func (d Dependencies) candidates(dependents adjacency, lifted int, relation string) iter.Seq[int] {
	return func(yield func(int) bool) {
		var queue []int
		for searched := lifted; searched >= 0; searched = d[searched].Head {
			queue = append(queue[:0], dependents.of(d[searched].Head)...)
			for next := 0; next < len(queue); next++ {
				i := queue[next]
				if i == searched {
					continue
				}
				if d.unmarked(i) == relation && !yield(i) {
					return
				}
				queue = append(queue, dependents.of(i)...)
			}
		}
	}
}

// Lowered returns a copy of d, which must be a tree, with its lifted arcs back
// in place and their marks removed. A mark that fits no word, as may happen in
// a translation, leaves its arc where it is.
func (d Dependencies) Lowered() Dependencies {
	out := slices.Clone(d)
	dependents := d.dependents()
	for i := range d {
		relation, mark, marked := strings.Cut(d[i].Relation, liftMark)
		if !marked {
			continue
		}
		out[i].Relation = relation
		wanted, number, _ := strings.Cut(mark, liftMark)
		count, _ := strconv.Atoi(number) // none means the first
		for candidate := range d.candidates(dependents, i, wanted) {
			if !out.dominates(i, candidate) {
				out[i].Head = candidate
			}
			if count--; count <= 0 {
				break
			}
		}
	}
	return out
}

func (d Dependencies) dominates(ancestor, word int) bool {
	for word >= 0 && word != ancestor {
		word = d[word].Head
	}
	return word == ancestor
}
