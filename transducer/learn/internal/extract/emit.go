package extract

import (
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// symbols caches the symbols of a pair, each of which many rules use. A zero
// is one that has not been asked for yet.
type symbols struct {
	edges, leaves []count.Symbol // source nodes by edge; words and frontiers by node
	states        []count.Symbol // by source node
	short, full   []count.Symbol // by target item
	rootless      []count.Symbol // by target item, without its role
	factored      bool
	variables     [8][transducer.MaxRank]count.Symbol // target frontiers without a role

	borders []border
	local   []int32 // per target word, its number in the rule being written
}

func (x *Extractor) internPair() {
	g, t := x.source.Graph(), &x.target
	x.edges, x.leaves = zeroed(x.edges, g.NumEdges()), zeroed(x.leaves, g.NumNodes())
	x.short, x.full, x.rootless = x.short[:0], x.full[:0], x.rootless[:0]
	x.factored, x.local = t.hasFactors(), zeroed(x.local, len(t.words))
	for _, it := range t.items {
		short, full := x.sink.Word(it)
		rootless := short
		if it.Role != "" {
			it.Role = ""
			rootless = x.sink.Item(it)
		}
		x.short = append(x.short, short)
		x.full = append(x.full, full)
		x.rootless = append(x.rootless, rootless)
	}
}

func (x *Extractor) nodeSymbol(n tree.NodeID, e edgeID) count.Symbol {
	if x.edges[e] == 0 {
		x.edges[e] = x.sink.Item(transducer.Item{Label: x.source.Node(n).Label, Arity: len(x.source.Graph().Tails(e))})
	}
	return x.edges[e]
}

func (x *Extractor) leafSymbol(n tree.NodeID) count.Symbol {
	if x.leaves[n] == 0 {
		it := transducer.Item{Kind: transducer.Frontier, Label: x.source.Node(n).Label}
		if x.source.Node(n).Word {
			it.Kind = transducer.Word
		}
		x.leaves[n] = x.sink.Item(it)
	}
	return x.leaves[n]
}

func (x *Extractor) stateSymbol(n tree.NodeID) count.Symbol {
	if x.states[n] == 0 {
		x.states[n] = x.sink.State(x.target.state(x.config.States, x.componentsOf(n)...))
	}
	return x.states[n]
}

func (x *Extractor) variableSymbol(b border, role string) count.Symbol {
	var uncached count.Symbol
	symbol := &uncached
	if role == "" && int(b.frontier) < len(x.variables) {
		symbol = &x.variables[b.frontier][b.part]
	}
	if *symbol == 0 {
		*symbol = x.sink.Item(transducer.Item{Kind: transducer.Frontier, Var: int(b.frontier), Part: int(b.part), Role: role})
	}
	return *symbol
}

// border is an end of a component of the rule, or of one of its frontiers. In
// order, the borders nest like brackets, and the rule's own target items are
// those between borders 0 and 1, 2 and 3, and so on.
type border struct {
	at             int32
	frontier, part int32 // frontier is -1 for the rule's own components
	opens          bool
}

// emit counts the finished fragment with its target side.
func (x *Extractor) emit(posterior float64) {
	x.findBorders()
	in := &x.instance
	in.States = in.States[:0]
	for _, n := range x.frontiers {
		in.States = append(in.States, x.stateSymbol(n))
	}
	in.States = append(in.States, x.stateSymbol(x.root))
	share := max(posterior*x.weight, math.SmallestNonzeroFloat32)
	if x.config.Attach != Anywhere {
		x.write(share)
		return
	}
	ways := 0
	x.moveBorders(0, func() bool { ways++; return ways <= maxWays })
	if ways > maxWays {
		x.write(share)
		return
	}
	x.moveBorders(0, func() bool { x.write(share / float64(ways)); return true })
}

// maxWays bounds the attachments of one fragment, which are exponential in its
// frontiers. A fragment with more attaches at the top only.
const maxWays = 256

func (x *Extractor) findBorders() {
	x.borders = x.borders[:0]
	for _, c := range x.componentsOf(x.root) {
		x.borders = append(x.borders, border{at: c.from, frontier: -1, opens: true})
		first := len(x.borders)
		for v, n := range x.frontiers {
			for part, s := range x.componentsOf(n) {
				if s.from < c.from || s.to > c.to {
					continue
				}
				x.borders = append(x.borders, border{}, border{})
				i := len(x.borders) - 2
				for ; i > first && x.borders[i-2].at > s.from; i -= 2 {
					x.borders[i], x.borders[i+1] = x.borders[i-2], x.borders[i-1]
				}
				x.borders[i] = border{s.from, int32(v), int32(part), true}
				x.borders[i+1] = border{s.to, int32(v), int32(part), false}
			}
		}
		x.borders = append(x.borders, border{at: c.to, frontier: -1})
	}
}

// moveBorders calls visit for each way of moving the borders from i on outward
// over unlinked words without crossing, until visit returns false.
func (x *Extractor) moveBorders(i int, visit func() bool) bool {
	if i == len(x.borders) {
		return visit()
	}
	b := &x.borders[i]
	home := b.at
	low, high := home, home
	if b.opens {
		low -= x.unlinkedBefore(home)
	} else {
		high += x.unlinkedAfter(home)
	}
	if i > 0 {
		low = max(low, x.borders[i-1].at)
	}
	more := true
	for b.at = low; b.at <= high && more; b.at++ {
		more = x.moveBorders(i+1, visit)
	}
	b.at = home
	return more
}

// write counts the rule that the borders describe, if it is within the limits.
func (x *Extractor) write(share float64) {
	in, t := &x.instance, &x.target
	in.Target, in.Details = in.Target[:0], in.Details[:0]
	var words int32
	for i := 0; i < len(x.borders); i += 2 {
		left, right := x.borders[i], x.borders[i+1]
		if int(words+t.before[right.at]-t.before[left.at]) > x.config.Words {
			return
		}
		starts := left.frontier < 0
		if starts && i > 0 {
			in.Target = append(in.Target, x.sink.Gap)
		}
		// The root of a component has no role: the frontier it fills gives it one.
		role := ""
		if left.at < right.at {
			in.Target = append(in.Target, x.short[left.at:right.at]...)
			if starts {
				in.Target[len(in.Target)-int(right.at-left.at)] = x.rootless[left.at]
			}
		}
		if right.frontier >= 0 {
			if !starts || left.at < right.at {
				role = t.items[right.at].Role
			}
			in.Target = append(in.Target, x.variableSymbol(right, role))
		}
		for j := t.before[left.at]; j < t.before[right.at]; j++ {
			x.local[j] = words
			words++
			if x.factored {
				in.Details = append(in.Details, x.full[t.words[j]])
			}
		}
	}
	if x.sink.WantsLinks() {
		for i, position := range x.words {
			for _, link := range x.links[x.first[position]:x.first[position+1]] {
				in.Details = append(in.Details, x.sink.Link(i, int(x.local[link.Target])))
			}
		}
	}
	x.sink.AddInstance(in, share)
}
