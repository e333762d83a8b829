package segment

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

// asWritten returns the sentences with the spacing of real text, as far as it can
// be told. Many treebanks record none: every token of theirs has a space after it,
// from which a tokenizer would learn never to split anything. Others, of scripts
// without spaces, say nothing of what follows a sentence.
func asWritten(sentences []annotated.Sentence) []annotated.Sentence {
	gaps, spaces := 0, 0
	for _, s := range sentences {
		for _, token := range s.Tokens[:len(s.Tokens)-1] {
			gaps, spaces = gaps+1, spaces+int(bit(token.SpaceAfter))
		}
	}
	unrecorded, unspaced := gaps-spaces <= gaps/1000, spaces < gaps/5
	written := slices.Clone(sentences)
	for i := range written {
		tokens := slices.Clone(written[i].Tokens)
		if unrecorded {
			guessSpacing(tokens)
		}
		if last := &tokens[len(tokens)-1]; unspaced && unicode.IsPunct(lastRune(last.Form)) {
			last.SpaceAfter = false
		}
		written[i].Tokens = tokens
	}
	return written
}

// guessSpacing goes by Unicode's categories: punctuation clings to what it opens
// or closes, and some scripts have no spaces at all.
func guessSpacing(tokens []annotated.Token) {
	quoting := false
	for i, token := range tokens {
		first := firstRune(token.Form)
		opens := unicode.In(first, unicode.Ps, unicode.Pi)
		closes := isCloser(first) || unicode.Is(unicode.Terminal_Punctuation, first)
		if token.Form == `"` {
			quoting = !quoting
			opens, closes = quoting, !quoting
		}
		if opens && i < len(tokens)-1 {
			tokens[i].SpaceAfter = false
		}
		clitic := len(token.Form) > 1 && strings.HasPrefix(token.Form, "'")
		if i > 0 && (closes && !opens || clitic || isUnspaced(first) || isUnspaced(lastRune(tokens[i-1].Form))) {
			tokens[i-1].SpaceAfter = false
		}
	}
}

func isCloser(r rune) bool { return r == '"' || unicode.In(r, unicode.Pe, unicode.Pf) }

func isUnspaced(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

func lastRune(s string) rune {
	r, _ := utf8.DecodeLastRuneInString(s)
	return r
}
