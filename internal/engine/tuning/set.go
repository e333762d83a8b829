package tuning

import (
	"fmt"

	"github.com/coppice-mt/coppice/rerank/metric"
)

// set holds the references of a tuning set, ready for scoring.
type set struct {
	sentences []sentence
	words     int // in the first references
}

func newSet(data *Data) (*set, error) {
	s := &set{sentences: make([]sentence, data.Store.Len())}
	for i := range s.sentences {
		for _, references := range data.references {
			s.sentences[i].references = append(s.sentences[i].references, references[i])
		}
		s.words += s.sentences[i].index(data.Weighing.Model.Settings.Lowercase)
	}
	if s.words == 0 {
		return nil, fmt.Errorf("%s: found no words, want reference translations", data.referenceName)
	}
	return s, nil
}

func corpusBLEU(sentences []metric.BLEUStats) float64 {
	var sum metric.BLEUStats
	for _, stats := range sentences {
		sum.Add(stats)
	}
	return sum.Score()
}
