package near

import (
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// The values of the feature. Each word or pair counts by the trust in the match.
const (
	wordsValue  = iota // the rule's words that the translation of a match has
	othersValue        // those that none has
	pairsValue         // its pairs of adjacent words that one has
)

// Names returns the names of the feature's values.
func Names() []string { return []string{"near_words", "near_others", "near_pairs"} }

// Weights returns untuned weights.
func Weights() map[string]float64 {
	return map[string]float64{"near_words": 0.1, "near_others": -0.4, "near_pairs": 0.2}
}

// Names implements [transducer.LocalFeature].
func (*Index) Names() []string { return Names() }

// leastSimilarity is that of a match which is not trusted at all.
const leastSimilarity = 0.2

// advice is what the matches of one sentence say. It gives each word and pair of their
// translations the trust in the best match that has it.
type advice struct {
	trust float64
	words map[uint32]float64
	pairs map[[2]uint32]float64
}

func (x *Index) advise(words []uint32) *advice {
	a := &advice{words: map[uint32]float64{}, pairs: map[[2]uint32]float64{}}
	for _, m := range x.closest(words) {
		trust := max(0, m.similarity-leastSimilarity) / (1 - leastSimilarity)
		previous := unknown
		a.trust = max(a.trust, trust)
		for _, word := range x.targets.at(m.sentence) {
			a.words[word] = max(a.words[word], trust)
			if pair := [2]uint32{previous, word}; previous != unknown {
				a.pairs[pair] = max(a.pairs[pair], trust)
			}
			previous = word
		}
	}
	return a
}

// adviseLine returns the advice at each position of a line, which may hold several sentences.
func (x *Index) adviseLine(c *transducer.Chart) (byPosition []*advice) {
	source, _ := raw.SourceOf(c.Forest().Input(), "")
	var sentence []uint32
	for i, t := range source.Tokens {
		if t.Word != raw.Boundary {
			sentence = append(sentence, x.number(t.Word))
		}
		if t.Word == raw.Boundary || i == len(source.Tokens)-1 {
			for a := x.advise(sentence); len(byPosition) <= i; {
				byPosition = append(byPosition, a)
			}
			sentence = sentence[:0]
		}
	}
	return byPosition
}

// ForChart implements [transducer.LocalFeature].
func (x *Index) ForChart(c *transducer.Chart) transducer.StepFunc {
	f := c.Forest()
	byPosition := x.adviseLine(c)
	numbers := map[transducer.Token]uint32{}
	edge, a := rtg.EdgeID(-1), new(advice)
	return func(step kbest.Step, values []float64) {
		if step.Edge != edge {
			edge, a = step.Edge, new(advice)
			if at := int(f.Input().Node(f.Node(f.Graph().Head(edge)).Input).From); 0 <= at && at < len(byPosition) {
				a = byPosition[at]
			}
		}
		if a.trust == 0 {
			return
		}
		previous := unknown
		for _, token := range c.Yield(step.Choice) {
			if token < 0 {
				previous = unknown
				continue
			}
			word, known := numbers[token]
			if !known {
				word = x.number(c.Text(token))
				numbers[token] = word
			}
			trust := a.words[word]
			values[wordsValue] += trust
			values[othersValue] += a.trust - trust
			if trust > 0 && previous != unknown {
				values[pairsValue] += a.pairs[[2]uint32{previous, word}]
			}
			previous = word
		}
	}
}
