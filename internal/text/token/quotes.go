package token

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	doubleQuotes = "\"“”„«»"
	singleQuotes = "'‘’‚‹›"
)

// nameQuotes gives each quotation mark the word for its job. Languages disagree
// on which way a mark faces (»so«, «so», „so“), so its place decides.
func nameQuotes(tokens []Token) {
	doubleIsOpen := false
	openSingle := -1 // it is an apostrophe unless something closes it
	for i := range tokens {
		t := &tokens[i]
		if IsClass(t.Word) || utf8.RuneCountInString(t.Text) != 1 {
			continue
		}
		touchesLeft, touchesRight := touches(tokens, i)
		switch {
		case strings.Contains(doubleQuotes, t.Text):
			doubleIsOpen = touchesRight && !touchesLeft || touchesRight == touchesLeft && !doubleIsOpen
			t.Word = CloseQuote
			if doubleIsOpen {
				t.Word = OpenQuote
			}
		case !strings.Contains(singleQuotes, t.Text):
		case touchesLeft && !touchesRight && openSingle >= 0:
			tokens[openSingle].Word, t.Word, openSingle = OpenInnerQuote, CloseInnerQuote, -1
		default:
			t.Word = Apostrophe
			if touchesRight && !touchesLeft {
				openSingle = i
			}
		}
	}
}

// touches reports on which sides token i stands against something quotable. An
// opening bracket before it is not that, nor is a comma after it.
func touches(tokens []Token, i int) (left, right bool) {
	left = i > 0 && tokens[i-1].Space == "" && tokens[i-1].Word != Open && tokens[i-1].Word != OpenQuote &&
		!unicode.Is(unicode.Ps, Last(tokens[i-1].Text))
	right = i+1 < len(tokens) && tokens[i].Space == "" && tokens[i+1].Word != Close &&
		!unicode.In(First(tokens[i+1].Word), unicode.Pe, unicode.Terminal_Punctuation)
	if right && left && strings.Contains(doubleQuotes, tokens[i+1].Text) {
		right = false // two marks that close together
	}
	return left, right
}
