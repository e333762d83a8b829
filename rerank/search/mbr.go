package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// maxMBR is a scale at which the best derivation has long had all the probability.
const maxMBR = 1000000

// mbrSamples is the number of derivations that stand for a hypergraph.
const mbrSamples = 1000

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
		expected = found.Hypergraph.expect(sharpness, mbrSamples)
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

// unit returns the score of one unit of log10 probability: the summed weight of the
// language models or, failing that, the size of the weights. Tuning leaves it arbitrary.
func (p *problem) unit() float64 {
	sum := 0.0
	for _, lm := range p.models {
		sum += math.Abs(p.weights(lm)[0])
	}
	return cmp.Or(sum, p.size())
}

// size returns the length of the weight vector, or 1 if it has none.
func (p *problem) size() float64 {
	sum := 0.0
	for _, w := range p.chart.Scorer().Weights() {
		sum += float64(w * w)
	}
	return cmp.Or(math.Sqrt(sum), 1)
}

// sortByGain sorts from the highest gain down, keeping ties as they are.
func sortByGain(list []*transducer.Translation, gain func(*transducer.Translation) float64) {
	order := make([]scored, len(list))
	old := slices.Clone(list)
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
		c.add(t, math.Exp(float64(sharpness*t.Score)-total))
	}
	return c
}

// expect estimates the counts from derivations drawn at random, always by the same
// numbers. Edge posteriors would not do: minimal states merge hypotheses whose
// outer words differ, so an edge does not determine its n-grams.
func (h *Hypergraph) expect(sharpness float64, samples int) consensus {
	g, shares := &h.graph, h.shares(sharpness)
	random := rand.New(rand.NewPCG(0, 0))
	var edges []rtg.EdgeID
	var draw func(n rtg.NodeID)
	draw = func(n rtg.NodeID) {
		first, end := g.Edges(n)
		i, _ := slices.BinarySearch(shares[first:end-1], random.Float64())
		edges = append(edges, first+rtg.EdgeID(i))
		for _, t := range g.Tails(first + rtg.EdgeID(i)) {
			draw(t)
		}
	}
	c := consensus{counts: map[gram]float64{}}
	for range samples {
		edges = edges[:0]
		draw(rtg.NodeID(g.NumNodes() - 1))
		c.add(&transducer.Translation{Chart: h.chart, Words: h.Words(edges)}, 1/float64(samples))
	}
	return c
}

// shares returns, for each edge, the probability that a derivation of its head
// starts with it or with an earlier edge.
func (h *Hypergraph) shares(sharpness float64) []float64 {
	g := &h.graph
	inside, shares := make([]float64, g.NumNodes()), make([]float64, g.NumEdges())
	for n := range rtg.NodeID(g.NumNodes()) {
		first, end := g.Edges(n)
		inside[n] = math.Inf(-1)
		for e := first; e < end; e++ {
			score := float64(sharpness * h.choices[e].Score)
			for _, t := range g.Tails(e) {
				score += inside[t]
			}
			inside[n] = rtg.LogSum{}.Plus(inside[n], score)
			shares[e] = inside[n]
		}
		for e := first; e < end; e++ {
			shares[e] = math.Exp(shares[e] - inside[n])
		}
	}
	return shares
}

func (c *consensus) add(t *transducer.Translation, probability float64) {
	countGrams(c.counts, forms(t), probability)
	c.length += float64(probability * float64(len(t.Words)))
}

// bleu returns the logarithm of a string's BLEU against the expected counts. An
// added match keeps one order that has none from deciding alone.
func (c *consensus) bleu(words []transducer.Token) float64 {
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
