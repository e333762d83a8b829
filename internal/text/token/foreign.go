package token

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// learnScripts names the scripts of a language: those with a hundredth or more of
// the given counts of letters.
func learnScripts(letters map[rune]int) (names []string) {
	const share = 100
	all := 0
	for _, count := range letters {
		all += count
	}
	for name, script := range unicode.Scripts {
		own := 0
		for letter, count := range letters {
			if unicode.Is(script, letter) {
				own += count
			}
		}
		if own*share > all {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// isNative reports whether a word has a letter of the language's scripts.
func (t *Tokenizer) isNative(word string) bool {
	return slices.ContainsFunc(t.Scripts, func(name string) bool {
		script := unicode.Scripts[name]
		return script != nil && strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(script, r) })
	})
}

// joinForeign makes one token of each run of words in a foreign script. The rules
// know nothing of such words, and so would only shuffle them. In a sentence that is
// all foreign, the run takes in the signs at its ends too.
func (t *Tokenizer) joinForeign(sentence []Token) []Token {
	hasLetters := func(token Token) bool { return strings.ContainsFunc(token.Word, unicode.IsLetter) }
	isBarrier := func(token Token) bool { return IsClass(token.Word) || hasLetters(token) && t.isNative(token.Word) }
	isForeign := func(token Token) bool { return hasLetters(token) && !isBarrier(token) }
	if len(t.Scripts) == 0 || !slices.ContainsFunc(sentence, isForeign) {
		return sentence
	}
	allForeign := !slices.ContainsFunc(sentence, func(token Token) bool { return !IsClass(token.Word) && isBarrier(token) })
	var joined []Token
	for len(sentence) > 0 {
		length := 1
		if isForeign(sentence[0]) || allForeign && !isBarrier(sentence[0]) {
			for i := 1; i < len(sentence) && !isBarrier(sentence[i]); i++ {
				// A bracket in a run may have its partner outside it.
				if !allForeign && unicode.In(First(sentence[i].Word), unicode.Ps, unicode.Pe, unicode.Pi, unicode.Pf) {
					break
				}
				if allForeign || isForeign(sentence[i]) {
					length = i + 1
				}
			}
		}
		run := sentence[length-1]
		if length > 1 {
			run.Text = Line{Sentences: [][]Token{sentence[:length-1]}}.String() + run.Text
			run.Word = textio.Token(strings.Join(strings.FieldsFunc(run.Text, isBlank), " "))
		}
		joined = append(joined, run)
		sentence = sentence[length:]
	}
	return joined
}
