package token

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/words"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/segment"
)

// Unspaced reports whether r belongs to a script that has no spaces between its
// words, or is one of the wide signs that go with such scripts.
func Unspaced(r rune) bool {
	const firstWideSign, lastKana, firstFullWidth, lastHalfWidthKana = 0x3001, 0x30FF, 0xFF01, 0xFF9F
	return segment.Unspaced(r) || firstWideSign <= r && r <= lastKana || firstFullWidth <= r && r <= lastHalfWidthKana
}

// cutWords is the tokenizer's own [Cutter].
func (t *Tokenizer) cutWords(text string) []Cut {
	var cuts []Cut
	for _, cut := range unicodeWords(text) {
		word := text[cut.From:cut.To]
		previous := len(cuts) - 1
		switch {
		case segment.Unspaced(First(word)):
			for _, part := range t.Lexicon.Cut(word) {
				cuts = append(cuts, Cut{From: cut.From, To: cut.From + len(part)})
				cut.From += len(part)
			}
		case word == "." && previous >= 0 && cuts[previous].To == cut.From && t.keepsFullStop(text[cuts[previous].From:cut.From], text[cut.To:]):
			cuts[previous].To = cut.To
		default:
			for at := t.cutClitic(word); at > 0; at = t.cutClitic(word) {
				cuts = append(cuts, Cut{From: cut.From, To: cut.From + at})
				cut.From, word = cut.From+at, word[at:]
			}
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// unicodeWords returns the words of UAX #29, with three kinds of them joined
// again: a run of unspaced letters, a word with hyphens, and a repeated sign.
func unicodeWords(text string) []Cut {
	var cuts []Cut
	for segments := words.FromString(text); segments.Next(); {
		word := segments.Value()
		from := segments.Start()
		to := segments.End()
		if strings.TrimFunc(word, isBlank) == "" {
			continue
		}
		if last := len(cuts) - 1; last >= 0 && cuts[last].To == from && joins(text[cuts[last].From:from], word, text[to:]) {
			cuts[last].To = to
		} else {
			cuts = append(cuts, Cut{From: from, To: to})
		}
	}
	return cuts
}

// joins reports whether a segment belongs to the token right before it.
func joins(before, word, after string) bool {
	first := First(word)
	switch {
	case segment.Unspaced(first):
		return segment.Unspaced(First(before))
	case word == "-" && unicode.IsLetter(Last(before)):
		return inSpacedWord(Last(before)) && inSpacedWord(First(after)) && !unicode.IsDigit(First(after))
	case word == "#" && len(before) == 1, word == "+" && (First(after) == '+' || strings.Count(before, "+") == 1):
		return unicode.IsLetter(First(before)) || before == word // C#, C++
	case inSpacedWord(first):
		return Last(before) == '-' && First(before) != '-'
	}
	return len(word) == 1 && strings.Contains(".-:=*#+~!?/", word) && First(before) == first
}

// keepsFullStop reports whether a word is an abbreviation or an initial. At the
// end of a line the full stop is the sentence's as well, and stands alone.
func (t *Tokenizer) keepsFullStop(word, after string) bool {
	if !unicode.IsLetter(Last(word)) || strings.TrimLeftFunc(after, isBlank) == "" {
		return false
	}
	lastPart := word[strings.LastIndexByte(word, '.')+1:]
	if utf8.RuneCountInString(lastPart) == 1 && (lastPart != word || unicode.IsUpper(First(word))) {
		return true // J. Smith, e.g., U.S.
	}
	abbreviates, known := t.Abbreviations[casing.Lower(word)]
	return abbreviates || !known && looksAbbreviated(word)
}

// looksAbbreviated holds for the likes of Mr, St and Mrs: short, with a capital,
// and with no vowel. It decides for words that the corpus says nothing about.
func looksAbbreviated(word string) bool {
	return len(word) <= 3 && unicode.IsUpper(First(word)) && strings.Trim(word[1:], "bcdfghjklmnpqrstvwxz") == ""
}

// cutClitic returns where a word divides at its first apostrophe, or 0. The
// apostrophe stays with the part that leans on more words.
func (t *Tokenizer) cutClitic(word string) int {
	before, after, width := cutApostrophe(word)
	if width == 0 || len(word) > longestWord {
		return 0
	}
	proclitic := t.Clitics[casing.Lower(before)+Apostrophe]
	enclitic := t.Clitics[Apostrophe+casing.Lower(after)]
	switch {
	case proclitic > enclitic:
		return len(before) + width
	case enclitic > 0:
		return len(before)
	}
	return 0
}

// cutApostrophe cuts a word around its first inner apostrophe, whose width in
// bytes is 0 if there is none.
func cutApostrophe(word string) (before, after string, width int) {
	at := strings.IndexAny(word, "'’")
	if at <= 0 {
		return "", "", 0
	}
	width = utf8.RuneLen(First(word[at:]))
	if at+width == len(word) {
		return "", "", 0
	}
	return word[:at], word[at+width:], width
}
