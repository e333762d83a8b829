// Package token cuts a line of raw text into sentences and tokens, and loses
// nothing: the tokens and the white space between them spell the line.
//
// It starts from the word and sentence rules of Unicode (UAX #29). What those
// leave open is learned from the corpus by [Learn], and not looked up by language:
// abbreviations, the side to which an apostrophe belongs, and the words of scripts
// that have no spaces.
//
// Each token has a word, which is what translation sees of it. For most that is
// their text. A number or a carried thing has the name of its class instead, and
// quotation marks and apostrophes have one spelling each.
package token

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Token is a word of a line, or a sign, a number or a carried thing.
type Token struct {
	// Word is what translation sees. It has no white space.
	Word string
	// Text is what was written, and Space the white space after it. Where one
	// written token is several words, as a treebank may have "du", the first has
	// all the text.
	Text, Space string
}

// Line is a line of text as sentences of tokens.
type Line struct {
	// Indent is the white space before the first token.
	Indent    string
	Sentences [][]Token
}

// String returns the line as it was written.
func (l Line) String() string {
	var text strings.Builder
	text.WriteString(l.Indent)
	for _, sentence := range l.Sentences {
		for _, t := range sentence {
			text.WriteString(t.Text)
			text.WriteString(t.Space)
		}
	}
	return text.String()
}

// Words returns the words of some tokens.
func Words(tokens []Token) []string {
	words := make([]string, len(tokens))
	for i, t := range tokens {
		words[i] = t.Word
	}
	return words
}

// The words of the classes. The brackets are tokens of their own in any text, so
// no written word can pass for a class. Those of tags have no letters, so that
// the word after a tag can still start its sentence.
const (
	URL         = "⟦url⟧"
	Address     = "⟦address⟧"
	Path        = "⟦path⟧"
	Code        = "⟦code⟧"
	Placeholder = "⟦placeholder⟧"
	// Name is a single word between asterisks, where the corpus leaves those alone.
	Name = "⟦name⟧"

	Tag   = "⟦<>⟧"
	Open  = "⟦<⟧"
	Close = "⟦>⟧"

	// One and Year are set apart from other numbers, as other words go with them.
	Number = "⟦number⟧"
	One    = "⟦one⟧"
	Year   = "⟦year⟧"
)

// The words of quotation marks and of the apostrophe, however they are written.
const (
	OpenQuote       = "“"
	CloseQuote      = "”"
	OpenInnerQuote  = "‘"
	CloseInnerQuote = "’"
	Apostrophe      = "'"
)

// IsClass reports whether a word names a class.
func IsClass(word string) bool {
	return strings.HasPrefix(word, "⟦") && strings.HasSuffix(word, "⟧")
}

// IsNumber reports whether a word names a class of numbers.
func IsNumber(word string) bool { return word == Number || word == One || word == Year }

// IsPaired reports whether a word is that of a tag that has a partner.
func IsPaired(word string) bool { return word == Open || word == Close }

// IsQuote reports whether a word is that of a quotation mark.
func IsQuote(word string) bool {
	return word == OpenQuote || word == CloseQuote || word == OpenInnerQuote || word == CloseInnerQuote
}

// IsWordy reports whether r is a letter, a digit or a mark on one.
func IsWordy(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// Blank reports whether a text has no token.
func Blank(text string) bool { return strings.TrimFunc(text, isBlank) == "" }

// isBlank holds for white space, and for the controls that print nothing.
func isBlank(r rune) bool {
	const zeroWidthSpace, byteOrderMark = 0x200B, 0xFEFF
	return unicode.IsSpace(r) || unicode.IsControl(r) || r == zeroWidthSpace || r == byteOrderMark
}

// First returns the first character of a text, or [utf8.RuneError].
func First(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

// Last returns the last character of a text, or [utf8.RuneError].
func Last(text string) rune {
	r, _ := utf8.DecodeLastRuneInString(text)
	return r
}
