package typeset

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/choice"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// The ways in which a sentence may be cased.
const (
	noCase       = "none" // it starts with a number, or in a script without capitals
	smallStart   = "small"
	capitalStart = "capital"
	allCapitals  = "all"
)

// firstWord returns the position of the word that starts a sentence, or -1.
func firstWord(tokens []token.Token) int {
	return slices.IndexFunc(tokens, func(t token.Token) bool { return strings.ContainsFunc(t.Word, token.IsWordy) })
}

func caseOf(tokens []token.Token) string {
	const longestAcronym = 3 // in words
	shouted, hasSmall := 0, false
	for _, t := range tokens {
		if !token.IsClass(t.Word) {
			hasSmall = hasSmall || strings.ContainsFunc(t.Text, unicode.IsLower)
			if strings.ContainsFunc(t.Text, unicode.IsUpper) {
				shouted++
			}
		}
	}
	switch first := firstWord(tokens); {
	case shouted > longestAcronym && !hasSmall:
		return allCapitals
	case first < 0 || token.IsClass(tokens[first].Word):
	case unicode.IsLower(token.First(tokens[first].Text)):
		return smallStart
	case unicode.IsUpper(token.First(tokens[first].Text)):
		return capitalStart
	}
	return noCase
}

// capitalCase asks how a translation is cased, given its source.
func capitalCase(source []token.Token) choice.Case {
	own := caseOf(source)
	c := choice.Case{Guess: own, Features: []string{own}}
	if own == noCase {
		c.Guess = capitalStart
	}
	if first := firstWord(source); first >= 0 {
		c.Features = append(c.Features, own+" from "+casing.Lower(source[first].Word), own+" to "+shape(source[len(source)-1]))
	}
	return c
}

func appendCapitalExample(examples []choice.Example, s Sentence) []choice.Example {
	if answer := caseOf(s.Target); answer != noCase {
		examples = append(examples, choice.Example{Case: capitalCase(s.Source), Answer: answer})
	}
	return examples
}

// capitalize adds capitals. It removes none, for a word has its usual form already.
func (style *Style) capitalize(s Sentence) {
	var special unicode.SpecialCase
	if style.DottedI {
		special = unicode.TurkishCase
	}
	answer := style.Capitals.Choose(capitalCase(s.Source))
	starts := answer == capitalStart
	for i, t := range s.Target {
		switch {
		case t.Word == "." || t.Word == "!" || t.Word == "?":
			starts = answer == capitalStart
			continue
		case t.Word != "," && !strings.ContainsFunc(t.Word, token.IsWordy):
			continue
		case token.IsClass(t.Word):
		case answer == allCapitals:
			s.Target[i].Text = strings.ToUpperSpecial(special, t.Text)
		case starts && casing.TakesCapital(t.Text):
			first, size := utf8.DecodeRuneInString(t.Text)
			s.Target[i].Text = string(special.ToTitle(first)) + t.Text[size:]
		}
		starts = false
	}
}
