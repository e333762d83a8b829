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
func (c *Corpus) Len() int { return len(c.source.Ends) }

// side is one language of a corpus.
type side struct {
	sentences
	index  map[Word]int32
	levels [numLevels]vocabulary
}

// pairs returns the corpus as numbers.
func (c *Corpus) pairs() *pairs {
	text := pairs{forward: c.target.sentences, reverse: c.source.sentences}
	for level := range numLevels {
		text[forward].LevelSizes[level] = c.target.levels[level].size()
		text[reverse].LevelSizes[level] = c.source.levels[level].size()
	}
	return &text
}

func (s *side) add(words []Word) {
	for _, w := range words {
		id, ok := s.index[w]
		if !ok {
			id = s.addType(w)
		}
		s.Tokens = append(s.Tokens, id)
	}
	s.Ends = append(s.Ends, len(s.Tokens))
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
	t := wordType{Spelling: spell(base)}
	for level, name := range [numLevels]string{form, stem(base), class} {
		t.At[level] = s.levels[level].add(name)
	}
	if s.index == nil {
		s.index = map[Word]int32{}
	}
	s.index[w] = int32(len(s.Types))
	s.Types = append(s.Types, t)
	return int32(len(s.Types) - 1)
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
