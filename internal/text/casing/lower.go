package casing

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

// Lower returns s in lower case, by rules that need no language. The Turkish
// İ becomes a plain i, and a Greek Σ at the end of a word becomes ς. The result
// is in normal form C if s is, and is s itself if there is nothing to change.
func Lower(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII && unicode.ToLower(r) != r }) {
		if lower := strings.ToLower(s); len(lower) == len(s) {
			return norm.NFC.String(lower)
		}
	}
	// Unicode's own mapping keeps the dot as a combining mark, which would tell
	// İyi from iyi.
	words := strings.Split(strings.ReplaceAll(s, "İ", "i"), " ")
	caser := cases.Lower(language.Und)
	for i, word := range words { // in a long string it can miss a final Σ
		words[i] = caser.String(word)
	}
	return norm.NFC.String(strings.Join(words, " "))
}
