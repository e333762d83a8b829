package parser

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/text/parser/internal/lemma"
	"github.com/coppice-mt/coppice/text/parser/internal/segment"
	"github.com/coppice-mt/coppice/text/parser/internal/syntax"
)

// Parser is a trained tokeniser, tagger, lemmatiser and parser. It is safe for
// concurrent use, and holds no file open.
type Parser struct {
	tables    tables
	segmenter *segment.Model
	syntax    *syntax.Model
	lemmas    lemma.Model
}

// Span is the half-open range of bytes text[From:To].
type Span struct{ From, To int }

// Word is a word of a text.
type Word struct {
	// Form is the word. As in the readers of package treebank, a space within it
	// has become U+00A0.
	Form string
	// Span is its token. The words of a multiword token, such as "de" and "le" of
	// French "du", all have the span of that token.
	Span
}

// Split cuts a text into sentences of words. Every character but white space is in
// exactly one token, and tokens are in order.
//
// Each of the whole spans, such as a URL or a placeholder, becomes one word. Spans
// are cut to fit the text, lose any white space at their ends, and are merged where
// they overlap.
func (p *Parser) Split(text string, whole ...Span) [][]Word {
	var sentences [][]Word
	var words []Word
	for _, token := range p.segmenter.Segment(text, tidy(text, whole)) {
		for _, form := range token.Words {
			words = append(words, Word{textio.Token(form), Span(token.Span)})
		}
		if token.Last {
			sentences = append(sentences, words)
			words = nil
		}
	}
	return sentences
}

func tidy(text string, spans []Span) []segment.Span {
	var merged []Span
	for _, s := range slices.SortedFunc(slices.Values(spans), func(a, b Span) int { return cmp.Compare(a.From, b.From) }) {
		s = Span{max(s.From, 0), min(s.To, len(text))}
		if last := len(merged) - 1; last >= 0 && s.From < merged[last].To {
			merged[last].To = max(merged[last].To, s.To)
		} else if s.From < s.To {
			merged = append(merged, s)
		}
	}
	var trimmed []segment.Span
	for _, s := range merged {
		rest := strings.TrimLeftFunc(text[s.From:s.To], unicode.IsSpace)
		if from := s.To - len(rest); rest != "" {
			trimmed = append(trimmed, segment.Span{From: from, To: from + len(strings.TrimRightFunc(rest, unicode.IsSpace))})
		}
	}
	return trimmed
}

// Forms returns the forms of the words of each sentence, ready to be parsed.
func Forms(sentences [][]Word) [][]string {
	forms := make([][]string, len(sentences))
	for i, sentence := range sentences {
		for _, word := range sentence {
			forms[i] = append(forms[i], word.Form)
		}
	}
	return forms
}
