package casing

import (
	"iter"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Chunk is a sentence that has not been parsed yet, with the alphabet of its file.
type Chunk struct {
	treebank.Chunk
	Alphabet Alphabet
}

// Chunks yields the chunks of a reader with their alphabet, which the start of the
// file shows. A live file cannot be read ahead, so there each sentence has the
// alphabet of those up to itself.
func Chunks(r *treebank.Reader, live bool) iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		var tally AlphabetTally
		var held []treebank.Chunk
		release := func() bool {
			chunks := held
			held = held[:0]
			return !slices.ContainsFunc(chunks, func(c treebank.Chunk) bool { return !yield(Chunk{c, tally.Alphabet()}, nil) })
		}
		for c, err := range r.Chunks() {
			if err != nil {
				if release() {
					yield(Chunk{}, err)
				}
				return
			}
			if !tally.Enough() {
				words, _ := c.Words() // whoever parses it reports a fault
				tally.Add(words)
			}
			held = append(held, c)
			if (live || tally.Enough()) && !release() {
				return
			}
		}
		release()
	}
}

// LowerSentence returns a sentence with its words, tokens and text in lower case.
func (a Alphabet) LowerSentence(s treebank.Sentence) treebank.Sentence {
	s.Forest = s.Forest.MapWords(func(word *tree.Symbol, _ int) { word.Label = a.Lower(word.Label) })
	s.Multiwords, s.Comments = slices.Clone(s.Multiwords), slices.Clone(s.Comments)
	for i := range s.Multiwords {
		s.Multiwords[i].Form = a.Lower(s.Multiwords[i].Form)
	}
	for i, comment := range s.Comments {
		if key, _, _ := strings.Cut(comment, "="); strings.Trim(key, "# \t") == "text" {
			s.Comments[i] = a.Lower(comment)
		}
	}
	return s
}

// LowerAs returns a word in the lower case that a vocabulary has it in. The
// vocabulary shows its alphabet, so a model need not record that.
func LowerAs(word string, known func(string) bool) string {
	lower := Lower(word)
	if strings.Contains(word, "I") && !known(lower) {
		if turkic := Turkic.Lower(word); known(turkic) {
			return turkic
		}
	}
	return lower
}
