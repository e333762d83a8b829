package raw

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// Term is a run of a translation's words that a glossary has given, and that must be
// written as it has them.
type Term struct {
	// From and To are positions among those words, and the others in the source.
	From, To, SourceFrom, SourceTo int
	Text                           string
}

// joinTerms makes one token of each term, which nothing can then split or respace. It
// marks as used the numbers and carried things of the source that a term accounts for.
func (p *placer) joinTerms(used []bool) {
	for _, term := range p.Terms {
		first := slices.IndexFunc(p.output, func(o placed) bool { return o.word == term.From })
		joined := placed{Token: token.Token{Word: textio.Token(term.Text), Text: term.Text}, word: term.From, origin: -1, term: term.Text}
		p.output = slices.Replace(p.output, first, first+term.To-term.From, joined)
		for position := term.SourceFrom; position < term.SourceTo; position++ {
			t := p.source[position]
			used[position] = token.IsNumber(t.Word) || !token.IsPaired(t.Word) && strings.Contains(term.Text, t.Text)
		}
	}
}

// respellTerm undoes all that typesetting has done to a term, but for capitals.
func respellTerm(typeset, term string) string {
	first, size := utf8.DecodeRuneInString(term)
	switch initial := string(token.First(typeset)); {
	case term == "" || strings.EqualFold(typeset, term):
		return typeset
	case strings.EqualFold(initial, string(first)):
		return initial + term[size:]
	}
	return term
}
