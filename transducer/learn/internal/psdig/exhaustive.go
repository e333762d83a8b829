package psdig

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// Exhaustive visits the pairs of elementary trees that result from turning the
// cuts on and off in every way (section 3.2). The cuts share no word and come
// likeliest first. The roots of the two sentences are paired too, if they are free.
//
// A cut that is off must lie wholly inside a pair or wholly outside. The source
// tree thus settles the target tree, and no combination is tried twice.
func Exhaustive(p *Pair, cuts []Cut, limits Limits, visit Visitor) {
	x := partitioner{
		Pair: p, limits: limits,
		partner: slices.Repeat([]int{-1}, len(p.Source.Words)), cutAt: slices.Repeat([]int{-1}, len(p.Target.Words)),
		inside: make([]bool, len(p.Source.Words)), alwaysOn: make([]bool, len(p.Source.Words)),
	}
	for _, c := range cuts {
		x.partner[c.Source], x.cutAt[c.Target] = c.Target, c.Source
	}
	if i, j := p.Source.Roots[0], p.Target.Roots[0]; x.partner[i] < 0 && x.cutAt[j] < 0 {
		x.partner[i], x.cutAt[j] = j, i
	}
	for root, partner := range x.partner {
		if partner < 0 {
			continue
		}
		// Too many pairs are thinned by always cutting where that is surest.
		clear(x.alwaysOn)
		for next := 0; !x.collect(root); next++ {
			for cuts[next].Source == root || !p.Source.Covers(root, cuts[next].Source) {
				next++
			}
			x.alwaysOn[cuts[next].Source] = true
		}
		for _, found := range x.found {
			visit(found[0], found[1])
		}
	}
}

type partitioner struct {
	*Pair
	limits         Limits
	partner, cutAt []int  // per source word and per target word, the other word of its cut, or -1
	alwaysOn       []bool // per source word

	inside         []bool // per source word, whether it is in the current tree
	source, target []int  // the words of the current trees; the roots come first
	queue          []int  // the dependents of source, in the order they are decided
	found          [][2][]int
}

// collect finds the pairs at a root, and reports whether they are few enough.
func (x *partitioner) collect(root int) bool {
	x.found = x.found[:0]
	x.take(root, 0)
	return len(x.found) <= x.limits.Count
}

// take adds a word to the source tree, and decides the queue from next on.
func (x *partitioner) take(i, next int) {
	if len(x.source) == x.limits.Size {
		return
	}
	queued := len(x.queue)
	dependents := &x.Source.Words[i].Dependents
	x.inside[i], x.source = true, append(x.source, i)
	x.queue = append(append(x.queue, dependents[heads.Left]...), dependents[heads.Right]...)
	x.decide(next)
	x.inside[i], x.source, x.queue = false, x.source[:len(x.source)-1], x.queue[:queued]
}

func (x *partitioner) decide(next int) {
	switch {
	case len(x.found) > x.limits.Count:
	case next == len(x.queue):
		x.pairUp()
	default:
		i := x.queue[next]
		if x.partner[i] >= 0 {
			x.decide(next + 1)
		}
		if !x.alwaysOn[i] {
			x.take(i, next+1)
		}
	}
}

// pairUp grows the target tree from its root down to the cuts that are on. It must
// meet all those that are off.
func (x *partitioner) pairUp() {
	x.target = append(x.target[:0], x.partner[x.source[0]])
	for k := 0; k < len(x.target) && len(x.target) <= x.limits.Size; k++ {
		for _, dependents := range x.Target.Words[x.target[k]].Dependents {
			for _, j := range dependents {
				if i := x.cutAt[j]; i < 0 || x.inside[i] {
					x.target = append(x.target, j)
				}
			}
		}
	}
	strayed := func(i int) bool { return x.partner[i] >= 0 && !slices.Contains(x.target, x.partner[i]) }
	if x.limits.admit(len(x.source), len(x.target)) && !slices.ContainsFunc(x.source, strayed) {
		x.found = append(x.found, [2][]int{slices.Sorted(slices.Values(x.source)), slices.Sorted(slices.Values(x.target))})
	}
}
