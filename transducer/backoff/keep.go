package backoff

import (
	"maps"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() { register("keep", entry{keep{}, []string{tables.Order, tables.Label}, keepWeights}) }

// keep is section 3.5.4 of the paper: a word is copied, and a phrase keeps its
// shape as under [wordByWord]. It cannot fail and it drops no word, so a chain
// that holds it translates every sentence.
type keep struct{}

const (
	keepFeature = "keep"
	keepWeight  = -0.5
)

var keepWeights = func() map[string]float64 {
	weights := maps.Clone(wordWeights)
	weights[keepFeature] = keepWeight
	return weights
}()

func (keep) Features() []string { return features(keepWeights) }

func (keep) Propose(s *transducer.Site) {
	if open(s) && s.Empty() {
		proposePhrases(s, true)
	}
	eachWord(s, func(word tree.NodeID, parse float64) { s.Add(forest.NoGroup, parse, nil, copyWord, int32(word)) })
}

func (keep) Rules(m *transducer.Maker) { singleRules(m, wordFeature) }
