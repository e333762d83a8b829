package typeset

import (
	"strings"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// The language model chooses between "le" and "l'" where it knows the next word.
// The elisions decide where it does not, by the initial of that word.

// initialAfter returns the first letter of the word after token i, or its class,
// or "" at the end. Tags are passed over.
func initialAfter(tokens []token.Token, i int) string {
	for _, t := range tokens[i+1:] {
		switch {
		case token.IsPaired(t.Word):
		case token.IsClass(t.Word):
			return t.Word
		default:
			return casing.Lower(string(token.First(t.Word)))
		}
	}
	return ""
}

// learnElisions pairs each word that ends in an apostrophe with its full forms:
// the commonest words that have one letter in the apostrophe's place. Before an
// initial where the corpus all but never has the one, it is changed to the other.
func learnElisions(corpus []Sentence) map[string]string {
	const (
		fewestCases = 10
		odds        = 20
	)
	initials, fullForms := map[string]map[string]int{}, map[string]map[string]int{}
	for _, s := range corpus {
		for i, t := range s.Target {
			word := casing.Lower(t.Word)
			count(initials, word, initialAfter(s.Target, i))
			if last := token.Last(word); token.IsWordy(last) {
				count(fullForms, word[:len(word)-utf8.RuneLen(last)]+token.Apostrophe, word)
			}
		}
	}
	elisions := map[string]string{}
	replace := func(wrong, right string) {
		for initial, cases := range initials[right] {
			if cases >= fewestCases && cases > odds*initials[wrong][initial] {
				elisions[wrong+" "+initial] = right
			}
		}
	}
	for elided, forms := range fullForms {
		if initials[elided] == nil || elided == token.Apostrophe {
			continue
		}
		usual := commonest(forms)
		replace(elided, usual)
		for form, cases := range forms {
			// "le" and "la" are about as common; "du" is far behind "de", and is not its like.
			if 3*cases > 2*forms[usual] {
				replace(form, elided)
			}
		}
	}
	return elisions
}

func count(counts map[string]map[string]int, outer, inner string) {
	if counts[outer] == nil {
		counts[outer] = map[string]int{}
	}
	counts[outer][inner]++
}

func (style *Style) elide(tokens []token.Token) {
	if len(style.Elisions) == 0 {
		return
	}
	for i, t := range tokens {
		lower := casing.Lower(t.Word)
		form, changes := style.Elisions[lower+" "+initialAfter(tokens, i)]
		if !changes {
			continue
		}
		if lower != t.Word {
			form = strings.ToUpper(string(token.First(form))) + form[utf8.RuneLen(token.First(form)):]
		}
		tokens[i].Word, tokens[i].Text = form, form
	}
}
