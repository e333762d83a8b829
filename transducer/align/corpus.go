package align

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/casing"
)

// MaxWords is the length of the longest sentence that can be aligned.
const MaxWords = 1000

// Word is what the aligner knows of a token. Only Form is needed.
type Word struct{ Form, Lemma, Tag string }

// A level is one view of the words. Counts at a fine level are smoothed by
// those at the next, so that a rare word borrows from its relatives.
const (
	formLevel  = iota // the lower-cased form
	stemLevel         // the first letters of the lemma, or else of the form
	classLevel        // the tag, or else the last letter
	numLevels
)

// stemWidth is how many letters a stem keeps. An ideograph counts for two.
const stemWidth = 4

// Corpus holds sentence pairs at four bytes a word. The zero value is empty.
type Corpus struct{ source, target side }

// Add appends a sentence pair. A pair with an empty side keeps its place and
// gets no links. So does one with more than [MaxWords] on a side, for which Add
// also returns an error.
func (c *Corpus) Add(source, target []Word) error {
	var err error
	if n := max(len(source), len(target)); n > MaxWords {
		err = fmt.Errorf("found a sentence of %d words, want at most %d", n, MaxWords)
	}
	if err != nil || len(source) == 0 || len(target) == 0 {
		source, target = nil, nil
	}
	c.source.add(source)
	c.target.add(target)
	return err
}

// Len returns the number of pairs.
func (c *Corpus) Len() int { return len(c.source.ends) }

// side is one language of a corpus.
type side struct {
	tokens []int32 // indices of types
	ends   []int   // where each sentence ends in tokens
	types  []wordType
	index  map[Word]int32
	levels [numLevels]vocabulary
}

// wordType is a distinct [Word], seen at each level.
type wordType struct {
	at       [numLevels]wordID
	spelling spelling
}

func (s *side) add(words []Word) {
	for _, w := range words {
		id, ok := s.index[w]
		if !ok {
			id = s.addType(w)
		}
		s.tokens = append(s.tokens, id)
	}
	s.ends = append(s.ends, len(s.tokens))
}

func (s *side) addType(w Word) int32 {
	w = Word{strings.Clone(w.Form), strings.Clone(w.Lemma), strings.Clone(w.Tag)}
	form := casing.Lower(w.Form)
	base, class := form, w.Tag
	if w.Lemma != "" {
		base = casing.Lower(w.Lemma)
	}
	if class == "" {
		_, size := utf8.DecodeLastRuneInString(form)
		class = form[len(form)-size:]
	}
	t := wordType{spelling: spell(base)}
	for level, name := range [numLevels]string{form, stem(base), class} {
		t.at[level] = s.levels[level].add(name)
	}
	if s.index == nil {
		s.index = map[Word]int32{}
	}
	s.index[w] = int32(len(s.types))
	s.types = append(s.types, t)
	return int32(len(s.types) - 1)
}

func (s *side) sentence(n int) []int32 {
	if n == 0 {
		return s.tokens[:s.ends[0]]
	}
	return s.tokens[s.ends[n-1]:s.ends[n]]
}

// frequencies counts the tokens of each word of a level.
func (s *side) frequencies(level int) []int {
	counts := make([]int, s.levels[level].size())
	for _, t := range s.tokens {
		counts[s.types[t].at[level]]++
	}
	return counts
}

// stem cuts a word short. Numbers stay whole, as their prefixes mean nothing.
func stem(word string) string {
	width := 0
	for at, r := range word {
		if width >= stemWidth && !unicode.IsDigit(r) {
			return word[:at]
		}
		width++
		if unicode.Is(unicode.Han, r) {
			width++
		}
	}
	return word
}
