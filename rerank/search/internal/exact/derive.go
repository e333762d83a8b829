package exact

import (
	"iter"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// vertex is a state that a pass reached, with its best score and its last way.
type vertex struct {
	score float64
	way   int32
}

// unmade stands for a vertex that has not been needed yet.
const unmade = -2

// step leads on from an earlier state of a term, either by taking a vertex of a
// tail or by completing the rule.
type step struct {
	from, tail int32 // vertices, or none
	label      int32 // the number of the tail, or else the rule
}

// way is one way to reach a vertex.
type way struct {
	score float64 // of the best derivation through it
	step
	earlier int32 // another way to the same vertex, or none
}

func (p *pass) vertexOf(d *dotted) int32 {
	if d.vertex == unmade {
		p.record(d, none)
	}
	return d.vertex
}

// record makes the way to a state one way to a vertex, or to a new one.
func (p *pass) record(d *dotted, v int32) int32 {
	last := d.last
	if d.rule != none {
		if last.tail != none {
			last.from = p.reach(none, last, d.score)
		}
		last.tail, last.label = none, d.rule
	}
	d.vertex = p.reach(v, last, d.score)
	return d.vertex
}

func (p *pass) reach(v int32, last step, score float64) int32 {
	w := way{score, last, none}
	switch {
	case v == none:
		v, p.vertices = int32(len(p.vertices)), append(p.vertices, vertex{score: score})
	case p.everyWay:
		w.earlier = p.vertices[v].way
	case score > p.vertices[v].score:
		p.vertices[v].score, p.ways[p.vertices[v].way] = score, w
		return v
	default:
		return v
	}
	p.vertices[v] = vertex{max(p.vertices[v].score, score), int32(len(p.ways))}
	p.ways = append(p.ways, w)
	p.work += wayCost
	return v
}

// found is what a pass found, as a graph with an edge for each way.
type found struct {
	pass    *pass
	graph   rtg.Graph
	weights []kbest.Weight
	ways    []way
	nodeOf  map[int32]rtg.NodeID
}

var onlyChoice = []kbest.Choice{{}}

// derivations lists what the pass found from the best down, with the scores.
// Under a key, it lists only the best derivation of each key.
func (p *pass) derivations(key kbest.Key) iter.Seq2[kbest.Derivation, float64] {
	return func(yield func(kbest.Derivation, float64) bool) {
		goals := p.nodes[len(p.nodes)-1].items
		if len(goals) == 0 {
			return
		}
		f := found{pass: p, nodeOf: map[int32]rtg.NodeID{}}
		goal := f.add(goals[0].vertex)
		var lister kbest.Lister
		lister.Reset(&f.graph, f.weights, f.key(key))
		for rank := 0; ; rank++ {
			score, ok := lister.Score(goal, rank)
			if !ok {
				return
			}
			if d, _ := f.original(lister.Append(nil, goal, rank)); !yield(d[1:], score) {
				return
			}
		}
	}
}

// add adds a vertex to the graph, after all that it needs.
func (f *found) add(v int32) rtg.NodeID {
	if n, ok := f.nodeOf[v]; ok {
		return n
	}
	p := f.pass
	for at := p.vertices[v].way; at != none; at = p.ways[at].earlier {
		for _, part := range p.ways[at].parts() {
			f.add(part)
		}
	}
	var tails []rtg.NodeID
	for at := p.vertices[v].way; at != none; at = p.ways[at].earlier {
		w := p.ways[at]
		tails = tails[:0]
		for _, part := range w.parts() {
			w.score, tails = w.score-p.vertices[part].score, append(tails, f.nodeOf[part])
		}
		f.graph.AddEdge(tails...)
		f.weights, f.ways = append(f.weights, kbest.Weight{Score: w.score, Choices: onlyChoice}), append(f.ways, w)
	}
	f.nodeOf[v] = f.graph.AddNode()
	return f.nodeOf[v]
}

func (w *way) parts() []int32 {
	return slices.DeleteFunc([]int32{w.from, w.tail}, func(v int32) bool { return v == none })
}

// key carries a key of the chart over to the graph. Within a term, the key of a
// vertex is the list of the tails so far with their keys.
func (f *found) key(key kbest.Key) kbest.Key {
	if key == nil {
		return nil
	}
	var lists pairs
	lists.reset()
	g := f.pass.sieve.grammar
	return func(step kbest.Step, parts []int32) int32 {
		w, list := &f.ways[step.Edge], int32(0)
		if w.from != none {
			list = parts[0]
		}
		if w.tail != none {
			return lists.intern(list, lists.intern(w.label, parts[len(parts)-1]))
		}
		if int(w.label) == len(g.rules)-1 { // the goal's
			return list
		}
		r := &g.rules[w.label]
		tails := make([]int32, len(r.tails))
		for ; list != 0; list = lists.all[list][0] {
			taken := lists.all[lists.all[list][1]]
			tails[taken[0]] = taken[1]
		}
		return key(r.step, tails)
	}
}

// original turns the derivation of an item at the start of d into one of the
// chart, and returns the rest of d.
func (f *found) original(d kbest.Derivation) (out, rest kbest.Derivation) {
	r := &f.pass.sieve.grammar.rules[f.ways[d[0].Edge].label]
	tails := make([]kbest.Derivation, len(r.tails))
	// In preorder come the ways that took the tails, the last one first, and then
	// the tails' own derivations, the first one first.
	taken, rest := d[1:1+len(tails)], d[1+len(tails):]
	for _, t := range slices.Backward(taken) {
		tails[f.ways[t.Edge].label], rest = f.original(rest)
	}
	return append(kbest.Derivation{r.step}, slices.Concat(tails...)...), rest
}
