package metric

import (
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/intern"
)

// Tokenizer splits a sentence into the words that BLEU counts.
type Tokenizer func(sentence string) []string

// TokenizeNone splits at white space only, for text that is already tokenised.
func TokenizeNone(sentence string) []string { return strings.FieldsFunc(sentence, isSpace) }

// isSpace is white space as sacreBLEU sees it: Unicode's, and the four
// separator controls that Python adds.
func isSpace(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f }

// markup is replaced one pair after the other, so "&amp;lt;" becomes "<".
var markup = [][2]string{{"<skipped>", ""}, {"-\n", ""}, {"&quot;", `"`}, {"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}}

// Tokenize13a splits ASCII punctuation from words as the script mteval-v13a
// does. It leaves "3.5", "don't" and "e-mail" whole.
func Tokenize13a(sentence string) []string {
	sentence = strings.TrimRightFunc(sentence, isSpace)
	for _, pair := range markup {
		sentence = strings.ReplaceAll(sentence, pair[0], pair[1])
	}
	// Only ASCII is ever split off, so it is safe to work on bytes.
	text := []byte{' '}
	for _, c := range []byte(sentence) {
		if strings.IndexByte("!\"#$%&()*+/:;<=>?@[\\]^_`{|}~", c) >= 0 {
			text = append(text, ' ', c, ' ')
		} else {
			text = append(text, c)
		}
	}
	text = append(text, ' ')
	text = isolate(text, 1, func(a, b byte) bool { return !isDigit(a) && isStop(b) })
	text = isolate(text, 0, func(a, b byte) bool { return isStop(a) && !isDigit(b) })
	text = isolate(text, 1, func(a, b byte) bool { return isDigit(a) && b == '-' })
	return TokenizeNone(string(text))
}

// isolate puts spaces round the first (0) or second (1) byte of each pair that
// matches. Matches do not overlap, which shows in runs such as "..5".
func isolate(text []byte, which int, matches func(a, b byte) bool) []byte {
	out := make([]byte, 0, len(text)+len(text)/4)
	for i := 0; i < len(text); i++ {
		switch {
		case i+1 == len(text) || !matches(text[i], text[i+1]):
			out = append(out, text[i])
		case which == 0:
			out = append(out, ' ', text[i], ' ', text[i+1])
			i++
		default:
			out = append(out, text[i], ' ', text[i+1], ' ')
			i++
		}
	}
	return out
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func isStop(c byte) bool  { return c == '.' || c == ',' }

// vocabulary numbers the words of one sentence and its references.
type vocabulary struct{ words intern.Strings }

func (v *vocabulary) ids(words []string) []int32 {
	ids := make([]int32, len(words))
	for i, word := range words {
		ids[i] = v.words.ID(word)
	}
	return ids
}
