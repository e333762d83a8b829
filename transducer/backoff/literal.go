package backoff

import (
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() {
	register("literal", entry{literal{}, []string{tables.Word, tables.Label}, literalWeights})
}

// literal offers a copy of each number and name that the lexicon knows. Such words
// are rare, so a wrong link or two may be all that the lexicon has for them, and
// [keep] copies only what has no translation at all.
type literal struct{}

var literalWeights = map[string]float64{keepFeature: keepWeight}

func (literal) Features() []string { return features(literalWeights) }

func (literal) Propose(s *transducer.Site) {
	eachWord(s, func(word tree.NodeID, parse float64) {
		form, tag := s.Input().Node(word).Label, s.Input().Node(s.Node()).Label
		isName := tag == "PROPN" || strings.HasPrefix(tag, "NNP")
		if (isName || strings.ContainsFunc(form, unicode.IsDigit)) && find(s, tables.Word, tables.WordKey(form)) != forest.NoGroup {
			s.Add(forest.NoGroup, parse, nil, copyWord, int32(word))
		}
	})
}

func (literal) Rules(m *transducer.Maker) { singleRules(m, wordFeature) }
