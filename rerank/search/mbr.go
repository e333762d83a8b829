package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// maxMBR is a scale at which the best derivation has long had all the probability.
const maxMBR = 1000000

// negligible is the posterior below which an edge's n-grams are not counted.
const negligible = 1e-5

// consensus is the expected count of each n-gram, and the expected length.
type consensus struct {
	counts map[gram]float64
	length float64
}

// minimizeRisk orders a search's list by BLEU against the n-gram counts that the
// model expects, as in DeNero, Chiang and Knight (2009), "Fast Consensus Decoding
// over Translation Forests". The counts come from the hypergraph if there is one
// that knows all features, and else from the list.
func minimizeRisk(p *problem) Result {
	wide := *p
	wide.K = max(p.K, p.Pool)
	wide.keepsGraph = p.Method == "cube" && !p.reorders
	if wide.keepsGraph {
		wide.Repeats = rerank.Drop
	}
	found := wide.run()
	if len(found.Translations) == 0 {
		return found
	}
	var expected consensus
	if sharpness := p.MBR / p.unit(); wide.keepsGraph {
		expected = found.Hypergraph.expect(sharpness)
	} else {
		expected = expectOfList(found.Translations, sharpness)
	}
	wide.Repeats = rerank.Drop
	list := wide.withoutRepeats(found.Translations)
	sortByGain(list, func(t *transducer.Translation) float64 { return expected.bleu(forms(t)) })
	r := listResult(list[:min(p.K, len(list))], false)
	if p.Hypergraph {
		r.Hypergraph = found.Hypergraph
	}
	return r
}

// unit returns the length of the weight vector. Tuning leaves it arbitrary, so
// scores mean something as log probabilities only in proportion to it.
func (p *problem) unit() float64 {
	sum := 0.0
	for _, w := range p.chart.Scorer().Weights() {
		sum += float64(w * w)
	}
	return cmp.Or(math.Sqrt(sum), 1)
}

// sortByGain sorts from the highest gain down, keeping ties as they are.
func sortByGain(list []*transducer.Translation, gain func(*transducer.Translation) float64) {
	order, old := make([]scored, len(list)), slices.Clone(list)
	for i, t := range list {
		order[i] = scored{gain(t), int32(i)}
	}
	slices.SortFunc(order, bestFirst)
	for i, o := range order {
		list[i] = old[o.id]
	}
}

func expectOfList(list []*transducer.Translation, sharpness float64) consensus {
	total := math.Inf(-1)
	for _, t := range list {
		total = rtg.LogSum{}.Plus(total, sharpness*t.Score)
	}
	c := consensus{counts: map[gram]float64{}}
	for _, t := range list {
		posterior := math.Exp(float64(sharpness*t.Score) - total)
		countGrams(c.counts, forms(t), posterior)
		c.length += float64(posterior * float64(len(t.Words)))
	}
	return c
}

// expect counts each n-gram at the edge where it comes into being. A node's
// derivations differ at most in words that its language model states leave out;
// there, those of its likeliest edge stand for all.
func (h *Hypergraph) expect(sharpness float64) consensus {
	g, posteriors := &h.graph, h.posteriors(sharpness)
	c := consensus{counts: map[gram]float64{}}
	var posterior float64
	s := splicer{word: h.chart.Form, visit: func(found gram) {
		if c.counts[found] += posterior; found.len() == 1 {
			c.length += posterior
		}
	}}
	outlines := make([]outline, g.NumNodes())
	var tails []outline
	var scratch outline
	for n := range rtg.NodeID(g.NumNodes()) {
		first, end := g.Edges(n)
		likeliest := slices.Max(posteriors[first:end])
		for e := first; e < end; e++ {
			speaks := outlines[n] == nil && !(posteriors[e] < likeliest)
			if posterior = posteriors[e]; posterior < negligible && !speaks {
				continue
			}
			tails = tails[:0]
			for _, t := range g.Tails(e) {
				tails = append(tails, outlines[t])
			}
			if scratch = s.splice(scratch[:0], h.chart.Yield(h.choices[e].ID), tails); speaks {
				outlines[n] = slices.Clone(scratch)
			}
		}
	}
	return c
}

// posteriors returns the probability that a derivation uses each edge.
func (h *Hypergraph) posteriors(sharpness float64) []float64 {
	g := &h.graph
	inside, edges := make([]float64, g.NumNodes()), make([]float64, g.NumEdges())
	for n := range rtg.NodeID(g.NumNodes()) {
		inside[n] = math.Inf(-1)
		for e, end := g.Edges(n); e < end; e++ {
			edges[e] = sharpness * h.choices[e].Score
			for _, t := range g.Tails(e) {
				edges[e] += inside[t]
			}
			inside[n] = rtg.LogSum{}.Plus(inside[n], edges[e])
		}
	}
	// A node shares its probability among its edges, which pass it to their tails.
	reached := make([]float64, g.NumNodes())
	reached[len(reached)-1] = 1
	for n := rtg.NodeID(len(reached) - 1); n >= 0; n-- {
		for e, end := g.Edges(n); e < end; e++ {
			edges[e] = reached[n] * math.Exp(edges[e]-inside[n])
			for _, t := range g.Tails(e) {
				reached[t] += edges[e]
			}
		}
	}
	return edges
}

// bleu returns the logarithm of a string's BLEU against the expected counts. An
// added match keeps one order that has none from deciding alone.
func (c consensus) bleu(words []transducer.Token) float64 {
	if len(words) == 0 {
		return -c.length * metric.BLEUOrder
	}
	logBLEU := min(1-c.length/float64(len(words)), 0)
	for n := 1; n <= min(len(words), metric.BLEUOrder); n++ {
		matches, total := 0.0, len(words)-n+1
		for from := range total {
			earlier := 0.0
			for at := range from {
				if words[at] == words[from] && slices.Equal(words[at:at+n], words[from:from+n]) {
					earlier++
				}
			}
			matches += min(max(c.counts[gramOf(words[from:from+n])]-earlier, 0), 1)
		}
		logBLEU += math.Log((matches+1)/float64(total+1)) / metric.BLEUOrder
	}
	return logBLEU
}
