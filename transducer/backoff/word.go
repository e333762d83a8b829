package backoff

import (
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() {
	register("word", entry{wordByWord{}, []string{tables.Word, tables.Order, tables.Label}, wordWeights})
}

// wordByWord is section 3.5.3 of the paper: a word is translated by the lexicon,
// and a phrase keeps its shape, with labels and an order from learned models.
type wordByWord struct{}

const (
	wordFeature   = "word"
	phraseFeature = "shape"
)

var wordWeights = map[string]float64{
	wordFeature: -0.3, phraseFeature: -0.6,
	tables.OrderFeature: orderWeight, tables.SwapFeature: swapWeight, tables.LabelFeature: labelWeight,
}

func (wordByWord) Features() []string { return features(wordWeights) }

// Propose keeps the shape only of a phrase that has no other translation, even
// if the step fires always: there it would just double the edges of glue.
func (wordByWord) Propose(s *transducer.Site) {
	if open(s) && s.Empty() {
		proposePhrases(s, false)
	}
	eachWord(s, func(word tree.NodeID, parse float64) {
		proposeEntry(s, tables.Word, s.Input().Node(word).Label, parse, translateWord)
	})
}

func (wordByWord) Rules(m *transducer.Maker) { singleRules(m, wordFeature) }
