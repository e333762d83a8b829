package contextual

import (
	"math"

	"github.com/coppice-mt/coppice/transducer"
)

// forecast is what the models expect of the translation of one sentence.
type forecast struct {
	// chances holds, by the form of a target word, its probability at each position.
	chances map[transducer.Token][]float32
	// silent holds that of no word. It is 1 for an unknown word, which says nothing.
	silent []float32
	orders []order
}

// order is a pair of positions, with the log probabilities of its two orders.
type order struct {
	left, right   int32
	kinship       kinship
	kept, swapped float32
	// expected is their mean by probability. A rule gets it where it shows no order,
	// so that it neither gains nor loses by dropping a word.
	expected float32
}

// doubt keeps probabilities from 0, where a model would have a veto.
const doubt = 0.003

func logOf(p float32) float32 { return float32(math.Log(float64(p + doubt))) }

func (m *Model) forecast(c *transducer.Chart) forecast {
	s, forms := analyse(c.Forest().Input())
	f := forecast{chances: make(map[transducer.Token][]float32, 8*len(s)), silent: make([]float32, len(s))}
	var list cueList
	for i, form := range forms {
		f.silent[i] = 1
		cues := list.ofWord(s, int32(i))
		for candidate, end := m.candidatesOf(m.sources.Find(form)); candidate < end; candidate++ {
			target := m.candidates[candidate]
			if target == noWord {
				f.silent[i] = m.probability(cues, candidate)
			} else if token, ok := c.Find(m.targets.At(int32(target))); ok {
				if f.chances[token] == nil {
					f.chances[token] = make([]float32, len(s))
				}
				f.chances[token][i] = m.probability(cues, candidate)
			}
		}
	}
	for _, p := range s.appendPairs(nil) {
		swap := logistic(m.orders.sum(list.ofPair(s, p), 0))
		o := order{left: min(p.first, p.second), right: max(p.first, p.second), kinship: p.kinship, kept: logOf(1 - swap), swapped: logOf(swap)}
		o.expected = float32((1-swap)*o.kept) + float32(swap*o.swapped)
		f.orders = append(f.orders, o)
	}
	return f
}
