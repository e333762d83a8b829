package network

import "github.com/coppice-mt/coppice/transducer"

var names = []string{"net_forward", "net_backward", "net_words"}

// Names returns the names of a model's values: the two parts of a [Score], and the
// number of words. The search does not see that last one, so its weight can make up
// for the network's taste in length without changing what the search lists.
func Names() []string { return names }

// Weights returns untuned weights, which suit those of package contextual.
func Weights() map[string]float64 {
	return map[string]float64{names[0]: 0.15, names[1]: 0.15, names[2]: 0.25}
}

// Names implements the Feature of package rerank.
func (*Model) Names() []string { return names }

// Evaluate implements the Feature of package rerank.
func (m *Model) Evaluate(t *transducer.Translation, values []float64) {
	m.EvaluateList([]*transducer.Translation{t}, [][]float64{values})
}

// EvaluateList implements the ListFeature of package rerank.
func (m *Model) EvaluateList(list []*transducer.Translation, values [][]float64) {
	translations := make([][]string, len(list))
	for i, t := range list {
		for _, w := range t.Words {
			translations[i] = append(translations[i], t.Chart.Text(w))
		}
	}
	for i, score := range m.Score(list[0].Chart.Forest().Input(), translations) {
		if score != (Score{}) { // Where the network is silent, there is nothing to make up for.
			copy(values[i], []float64{score.Forward, score.Backward, float64(len(translations[i]))})
		}
	}
}
