package search

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// Explore runs a search, and returns the forest that it explored as a scored
// chart (see [transducer.Chart.Scored]) with the values of all the features, even
// of those that have no weight. It returns nil if the chart has no derivation.
//
// Cube pruning gives its hypergraph, cut down to the edges of the best derivations
// by [Options.Density]. Any other method gives its Pool
// best translations, and so does any search with a feature that can only rerank.
func Explore(c *transducer.Chart, features []rerank.Feature, o Options) (_ *transducer.Chart, err error) {
	defer catchStop(&err)
	if err := o.Validate(); err != nil || c.Forest().Empty() {
		return nil, err
	}
	o.K, o.MBR, o.Hypergraph = 1, 0, true
	p := newProblem(c, features, o)
	if p.Method == "cube" && len(p.outer) == 0 {
		p.keepsMargin = true
		found := cubeSearch(p)
		if found.Hypergraph == nil {
			return nil, nil
		}
		return c.Scored(found.Hypergraph.explored(p.density() * float64(len(found.Translations[0].Derivation))))
	}
	o.K, o.Repeats, o.Hypergraph = p.Pool, rerank.Drop, false
	if forLists, _ := rerank.SplitListFeatures(features); len(forLists) > 0 && p.Method == "kbest" {
		o.K = min(o.K, DefaultListPool) // the part of the pool that those features see
	}
	found, err := Run(c, features, o)
	if err != nil || len(found.Translations) == 0 {
		return nil, err
	}
	return c.Scored(exploredByList(c, features, found.Translations))
}

// density returns the edges that Explore keeps for each step of the best derivation.
func (p *problem) density() float64 {
	if p.Density > 0 {
		return float64(p.Density)
	}
	return DefaultDensity * max(float64(p.Beam)/DefaultBeam, 1)
}

// explored returns about so many edges of the hypergraph: those through which the
// best derivations pass (density pruning, as in Dyer and others 2010).
func (h *Hypergraph) explored(edges float64) transducer.Explored {
	g, keep := &h.graph, h.bestEdges(edges)
	x := transducer.Explored{Graph: new(rtg.Graph)}
	x.Features = slices.DeleteFunc(slices.Clone(h.ids), func(id int32) bool { return id < 0 })
	renamed := make([]rtg.NodeID, g.NumNodes())
	var tails []rtg.NodeID
	for n := range rtg.NodeID(g.NumNodes()) {
		before := len(x.Steps)
		for e, end := g.Edges(n); e < end; e++ {
			if !keep[e] {
				continue
			}
			tails = tails[:0]
			for _, t := range g.Tails(e) {
				tails = append(tails, renamed[t])
			}
			x.Graph.AddEdge(tails...)
			x.Steps = append(x.Steps, h.step(e))
			for i, id := range h.ids {
				if id >= 0 {
					x.Values = append(x.Values, h.values[int(e)*len(h.ids)+i])
				}
			}
		}
		if len(x.Steps) > before {
			renamed[n] = x.Graph.AddNode()
		}
	}
	return x
}

// bestEdges marks the edges whose best derivations of the root score highest. Each
// marked edge lies on a derivation of the root that has only marked edges.
func (h *Hypergraph) bestEdges(count float64) []bool {
	g := &h.graph
	score := func(e rtg.EdgeID) float64 { return h.choices[e].Score }
	inside := forest.Inside(g, rtg.Viterbi{}, score)
	outside := forest.Outside(g, rtg.Viterbi{}, score, inside)
	through := make([]float64, g.NumEdges())
	for n := range rtg.NodeID(g.NumNodes()) {
		for e, end := g.Edges(n); e < end; e++ {
			through[e] = outside[n] + score(e)
			for _, t := range g.Tails(e) {
				through[e] += inside[t]
			}
		}
	}
	threshold := math.Inf(-1)
	if count < float64(len(through)) {
		threshold = slices.Sorted(slices.Values(through))[len(through)-int(count)]
	}
	// Rounding could put the threshold between two edges of one derivation. So the marks
	// spread from the root, and a node that is reached keeps its best edges.
	keep, reached := make([]bool, g.NumEdges()), make([]bool, g.NumNodes())
	reached[len(reached)-1] = true
	for n := rtg.NodeID(len(reached) - 1); n >= 0; n-- {
		if !reached[n] {
			continue
		}
		first, end := g.Edges(n)
		least := min(threshold, slices.Max(through[first:end]))
		for e := first; e < end; e++ {
			keep[e] = through[e] >= least || kbest.Tied(through[e], least)
			if keep[e] {
				for _, t := range g.Tails(e) {
					reached[t] = true
				}
			}
		}
	}
	return keep
}

// exploredByList returns a forest that holds just the given translations. They
// share their subderivations, and each has an edge of the root, which bears its
// values of the features that the chart lacks.
func exploredByList(c *transducer.Chart, features []rerank.Feature, list []*transducer.Translation) transducer.Explored {
	b := listForest{whole: c.Forest().Graph(), nodes: map[string]rtg.NodeID{}}
	b.Graph = new(rtg.Graph)
	for _, name := range rerank.Names(features...) {
		if id := c.Scorer().Feature(name); id >= 0 && !c.Has(name) && !slices.Contains(b.Features, id) {
			b.Features = append(b.Features, id)
		}
	}
	rootTails := make([][]rtg.NodeID, len(list))
	for i, t := range list {
		rootTails[i], _ = b.addTails(t.Derivation)
	}
	b.Values = make([]float64, len(b.Steps)*len(b.Features))
	for i, t := range list {
		b.Graph.AddEdge(rootTails[i]...)
		b.Steps = append(b.Steps, t.Derivation[0])
		bare := c.Translation(t.Derivation) // a rule may have a feature of the same name
		for _, id := range b.Features {
			b.Values = append(b.Values, valueOf(t, id)-valueOf(bare, id))
		}
	}
	b.Graph.AddNode()
	return b.Explored
}

func valueOf(t *transducer.Translation, id int32) float64 {
	at, found := slices.BinarySearchFunc(t.Features, id, func(v transducer.Value, id int32) int { return cmp.Compare(v.Feature, id) })
	if !found {
		return 0
	}
	return t.Features[at].Value
}

// listForest builds a forest that has a node for each distinct subderivation.
type listForest struct {
	transducer.Explored
	whole *rtg.Graph
	nodes map[string]rtg.NodeID // by step and tails
}

// addTails returns the nodes of the subderivations below the first step of d, and
// the steps that follow them.
func (b *listForest) addTails(d kbest.Derivation) (tails []rtg.NodeID, rest kbest.Derivation) {
	rest = d[1:]
	for range b.whole.Tails(d[0].Edge) {
		step := rest[0]
		var below []rtg.NodeID
		below, rest = b.addTails(rest)
		tails = append(tails, b.node(step, below))
	}
	return tails, rest
}

func (b *listForest) node(step kbest.Step, tails []rtg.NodeID) rtg.NodeID {
	key := binary.LittleEndian.AppendUint64(nil, uint64(step.Edge)<<32|uint64(step.Choice))
	for _, t := range tails {
		key = binary.LittleEndian.AppendUint32(key, uint32(t))
	}
	n, known := b.nodes[string(key)]
	if !known {
		b.Graph.AddEdge(tails...)
		n = b.Graph.AddNode()
		b.nodes[string(key)], b.Steps = n, append(b.Steps, step)
	}
	return n
}
