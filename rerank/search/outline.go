package search

import (
	"slices"

	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/transducer"
)

// gram is an n-gram that BLEU counts, padded with holes.
type gram [metric.BLEUOrder]transducer.Token

// hole stands for words that no n-gram of interest includes.
const hole = transducer.Break - 1

func gramOf(words []transducer.Token) gram {
	g := gram{hole, hole, hole, hole}
	copy(g[:], words)
	return g
}

// countGrams counts the n-grams of a string that have no hole.
func countGrams(counts map[gram]float64, words []transducer.Token, weight float64) {
	for from := range words {
		for to := from; to < min(from+metric.BLEUOrder, len(words)) && words[to] != hole; to++ {
			counts[gramOf(words[from:to+1])] += weight
		}
	}
}

// forms returns the words of a translation without their other factors.
func forms(t *transducer.Translation) []transducer.Token {
	words := make([]transducer.Token, len(t.Words))
	for i, w := range t.Words {
		words[i] = t.Chart.Form(w)
	}
	return words
}

// outline is the yield of a partial derivation, as far as n-grams that are still
// to come can see it: each component with a hole for its middle, and a Break after it.
type outline []transducer.Token

func (o outline) component(part int) []transducer.Token {
	for ; part > 0; part-- {
		o = o[slices.Index(o, transducer.Break)+1:]
	}
	return o[:slices.Index(o, transducer.Break)]
}

// splicer finds the n-grams that come into being at a step of a derivation.
type splicer struct {
	// word maps a rule's word to what n-grams hold, which may be a hole.
	word  func(transducer.Token) transducer.Token
	visit func(gram)
	words []transducer.Token
}

// splice visits the new n-grams of a rule over its tails, and appends its outline.
func (s *splicer) splice(out outline, yield []transducer.Token, tails []outline) outline {
	for _, token := range yield {
		switch {
		case token == transducer.Break:
			out = s.endComponent(out)
		case token >= 0:
			s.add(s.word(token), len(s.words)+1)
		default:
			tail, part := token.Frontier()
			boundary := len(s.words)
			for _, w := range tails[tail].component(part) {
				s.add(w, boundary)
			}
		}
	}
	return s.endComponent(out)
}

// add appends a word, and visits the n-grams that end in it and start before a place.
func (s *splicer) add(w transducer.Token, before int) {
	s.words = append(s.words, w)
	for from := len(s.words) - 1; from >= max(len(s.words)-metric.BLEUOrder, 0) && s.words[from] != hole; from-- {
		if from < before {
			s.visit(gramOf(s.words[from:]))
		}
	}
}

func (s *splicer) endComponent(out outline) outline {
	words := s.words
	s.words = s.words[:0]
	left, right := 0, len(words)
	for left < min(len(words), metric.BLEUOrder-1) && words[left] != hole {
		left++
	}
	out = append(out, words[:left]...)
	if left < len(words) {
		for right > max(len(words)-metric.BLEUOrder+1, 0) && words[right-1] != hole {
			right--
		}
		out = append(append(out, hole), words[right:]...)
	}
	return append(out, transducer.Break)
}
