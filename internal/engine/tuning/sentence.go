package tuning

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rerank/tune"
	"github.com/coppice-mt/coppice/transducer"
)

// sentence is what tuning keeps of one sentence beside its forest.
type sentence struct {
	references [][]string

	lowercase  bool
	vocabulary map[string]int32 // the words of the references, from 1; all others are 0
	ngrams     *metric.Reference
}

// index prepares the references for scoring, and returns the length of the first.
func (s *sentence) index(lowercase bool) int {
	s.lowercase, s.vocabulary = lowercase, map[string]int32{}
	translations := make([][]int32, len(s.references))
	for i, words := range s.references {
		for _, word := range metric.TokenizeNone(strings.Join(words, " ")) {
			if s.vocabulary[word] == 0 {
				s.vocabulary[word] = int32(len(s.vocabulary) + 1)
			}
			translations[i] = append(translations[i], s.vocabulary[word])
		}
	}
	s.ngrams = metric.NewReference(translations...)
	return len(translations[0])
}

// judge scores the translations of one chart as "coppice score" would score
// their text. There a word that holds a no-break space counts as two.
type judge struct {
	*sentence
	chart    *transducer.Chart
	known    map[transducer.Token][]int32
	ids      []int32
	features []tune.Feature
}

func (s *sentence) judge(chart *transducer.Chart) *judge {
	return &judge{sentence: s, chart: chart, known: map[transducer.Token][]int32{}}
}

func (j *judge) stats(words []transducer.Token) metric.BLEUStats {
	j.ids = j.ids[:0]
	for _, word := range words {
		ids, known := j.known[word]
		if !known {
			text := j.chart.Text(word)
			if j.lowercase {
				text = casing.Lower(text)
			}
			for _, part := range metric.TokenizeNone(text) {
				ids = append(ids, j.vocabulary[part])
			}
			j.known[word] = ids
		}
		j.ids = append(j.ids, ids...)
	}
	return j.ngrams.Stats(j.ids)
}
