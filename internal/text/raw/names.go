package raw

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// joinNames makes one token of each run of capitalised words that the rules do not
// know. Those are copied, and no model could tell that their order matters.
func joinNames(sentence []token.Token, known func(word string) bool) []token.Token {
	isName := func(t token.Token) bool {
		return unicode.IsUpper(token.First(t.Word)) && t.Word == t.Text && !known(t.Word) && !known(casing.Lower(t.Word))
	}
	var joined []token.Token
	followsName := false
	for _, t := range sentence {
		last := len(joined) - 1
		if followsName && joined[last].Space == " " && isName(t) {
			text := joined[last].Text + " " + t.Text
			joined[last] = token.Token{Word: textio.Token(text), Text: text, Space: t.Space}
			continue
		}
		joined, followsName = append(joined, t), isName(t)
	}
	return joined
}

// joinAsIn joins the words of a reference that are one token in its source.
func joinAsIn(source []token.Token, words []string) []string {
	for _, t := range source {
		parts := strings.Fields(t.Word) // It splits at the no-break spaces of a token.
		for i := 0; len(parts) > 1 && i+len(parts) <= len(words); i++ {
			if slices.Equal(words[i:i+len(parts)], parts) {
				words = slices.Replace(words, i, i+len(parts), t.Word)
			}
		}
	}
	return words
}
