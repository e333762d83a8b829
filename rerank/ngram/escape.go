package ngram

import (
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// ARPA files have no quoting, and backslashes, percent signs and entities are
// all common in other tools' vocabularies, where they must keep their meaning.
// So our escapes start with a character that text hardly ever holds. Two decimal
// digits follow, giving an ASCII code; 98 is the character itself, and 99 the
// empty word.
const (
	escapeMark    = "␛"
	escapedMark   = escapeMark + "98"
	escapedEmpty  = escapeMark + "99"
	escapedAngle  = escapeMark + "60"
	unknownInCaps = "<UNK>"
)

var escapes = lazy.Compile(escapeMark + `(?:[0-2]\d|3[0-2]|60|98|99)`)

// marker returns the marker that a word of an ARPA file names, if any.
func marker(spelling string) (Word, bool) {
	for w, name := range markers {
		if spelling == name {
			return Word(w), true
		}
	}
	return Unknown, spelling == unknownInCaps
}

// escape returns the spelling of an ordinary word in an ARPA file.
func escape(word string) string {
	if word == "" {
		return escapedEmpty
	}
	if _, ok := marker(word); ok {
		return escapedAngle + word[1:]
	}
	word = strings.ReplaceAll(word, escapeMark, escapedMark)
	var out strings.Builder
	for _, c := range []byte(word) {
		if c > ' ' {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, "%s%02d", escapeMark, c)
		}
	}
	return out.String()
}

// unescape is the inverse of escape. It leaves alone what is not an escape.
func unescape(spelling string) string {
	if !strings.Contains(spelling, escapeMark) {
		return spelling
	}
	return escapes.ReplaceAllStringFunc(spelling, func(code string) string {
		switch code {
		case escapedMark:
			return escapeMark
		case escapedEmpty:
			return ""
		}
		digits := code[len(escapeMark):]
		return string(rune(10*(digits[0]-'0') + digits[1] - '0'))
	})
}
