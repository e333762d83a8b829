package annotated

import (
	"unicode"
	"unicode/utf8"
)

// keptBytes is how much of each end of a long word the models look at.
const keptBytes = 32

// shorten drops the middle of a long word, so that no word costs much time.
func shorten(form string) string {
	if len(form) <= 3*keptBytes {
		return form
	}
	head := keptBytes
	tail := len(form) - keptBytes
	for head > keptBytes-utf8.UTFMax && !utf8.RuneStart(form[head]) {
		head--
	}
	for tail < len(form) && !utf8.RuneStart(form[tail]) {
		tail++
	}
	return form[:head] + "…" + form[tail:]
}

// Plain returns the typewriter's form of a quotation mark, an apostrophe or a
// space. A treebank often has one style, and the text to be parsed another.
func Plain(r rune) rune {
	switch {
	case r == '’', r == '‘':
		return '\''
	case r == '“', r == '”', r == '„':
		return '"'
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

// FoldRune returns a character in plain lower case, and 0 for any digit.
func FoldRune(r rune) rune {
	if unicode.IsDigit(r) {
		return '0'
	}
	return unicode.ToLower(Plain(r))
}

// Fold returns what the models take a word to be, whatever its case and digits.
func Fold(form string) string {
	form = shorten(form)
	folded := make([]byte, 0, len(form))
	for _, r := range form {
		folded = utf8.AppendRune(folded, FoldRune(r))
	}
	return string(folded)
}

// Class returns a character that stands for all of its kind: A for capitals, a
// for small letters, 0 for digits, and a letter for each of the scripts without
// case that are written together. Any other character stands for itself.
func Class(r rune) rune {
	switch {
	case unicode.IsUpper(r):
		return 'A'
	case unicode.IsLower(r):
		return 'a'
	case unicode.IsDigit(r):
		return '0'
	case !unicode.IsLetter(r) && !unicode.IsMark(r):
		return Plain(r)
	case unicode.Is(unicode.Han, r):
		return 'c'
	case unicode.Is(unicode.Hiragana, r):
		return 'h'
	case unicode.Is(unicode.Katakana, r), r == 'ー':
		return 'k'
	}
	return 'x'
}

// Shape returns the first few classes of a word's characters, each run of one
// class cut to two: "Aaa" for "Paris", and "00.0" for "100.5".
func Shape(form string) string {
	const longest = 6
	shape := make([]rune, 0, longest)
	for _, r := range shorten(form) {
		class, n := Class(r), len(shape)
		if n < longest && (n < 2 || shape[n-1] != class || shape[n-2] != class) {
			shape = append(shape, class)
		}
	}
	return string(shape)
}
