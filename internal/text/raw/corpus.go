package raw

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// Example is a sentence and its translation, as rules are learned from them.
//
// Every class on one side has its counterpart on the other, so rules that keep
// the two together neither lose nor invent one. To show which is whose, the word
// of a class has a number after it, which [Unnumbered] takes off.
type Example struct{ Source, Target []token.Token }

// Examples cuts a pair into examples. It has none if a side is blank. A cutter,
// if given, finds the words of the source.
func (m *Model) Examples(p Pair, cutter token.Cutter) []Example {
	var examples []Example
	for _, s := range m.align(p, cutter) {
		matchAltered(s)
		numbered := make([]string, len(s.Source))
		counts := map[string]int{}
		for i, t := range s.Source {
			if token.IsClass(t.Word) && slices.Contains(s.Origins, i) {
				counts[t.Word]++
				numbered[i] = t.Word + strconv.Itoa(counts[t.Word])
			}
		}
		var e Example
		for i, t := range s.Source {
			e.Source = appendToken(e.Source, t, numbered[i])
		}
		for i, t := range s.Target {
			word := ""
			if s.Origins[i] >= 0 {
				word = numbered[s.Origins[i]]
			}
			e.Target = appendToken(e.Target, t, word)
		}
		e.Target = rejoinHyphens(e.Target)
		if len(e.Source) > 0 && len(e.Target) > 0 {
			examples = append(examples, e)
		}
	}
	return examples
}

// appendToken appends a token of an example, under its numbered word if it has a
// counterpart. A number without one is an ordinary word, as when "two" became "2".
// Of a carried thing without one, only the words are left that could stand in prose.
func appendToken(tokens []token.Token, t token.Token, numbered string) []token.Token {
	switch {
	case numbered != "":
		t.Word = numbered
	case token.IsNumber(t.Word):
		t.Word = textio.Token(t.Text)
	case token.IsClass(t.Word):
		for _, word := range proseOf(t.Text) {
			tokens = append(tokens, token.Token{Word: word, Text: word, Space: " "})
		}
		if last := len(tokens) - 1; last >= 0 && t.Word != token.Open {
			tokens[last].Space = t.Space
		}
		return tokens
	}
	return append(tokens, t)
}

// rejoinHyphens makes one token again of a word whose markup is gone: *n*-uplet.
func rejoinHyphens(tokens []token.Token) []token.Token {
	for i := len(tokens) - 2; i > 0; i-- {
		left, right := tokens[i-1], tokens[i+1]
		isLetter := func(r rune) bool { return unicode.IsLetter(r) && !token.Unspaced(r) }
		if tokens[i].Word == "-" && left.Space+tokens[i].Space == "" && isLetter(token.Last(left.Word)) && isLetter(token.First(right.Word)) {
			tokens = slices.Replace(tokens, i-1, i+2, token.Token{Word: left.Word + "-" + right.Word, Text: left.Text + "-" + right.Text, Space: right.Space})
			i--
		}
	}
	return tokens
}

// proseOf returns the words between the backticks or asterisks of a carried thing.
func proseOf(text string) []string {
	start := strings.IndexAny(text, "`*")
	if start < 0 || text[0] == '<' {
		return nil
	}
	title, _, _ := strings.Cut(text[start:], "<")
	return strings.FieldsFunc(title, func(r rune) bool { return !token.IsWordy(r) })
}

// Unnumbered returns a word of an [Example] as the rules have it, and whether
// that is a class.
func Unnumbered(word string) (string, bool) {
	if class := strings.TrimRight(word, "0123456789"); token.IsClass(class) {
		return class, true
	}
	return word, false
}

// TargetWords returns the sentences of some text in the target language, as a
// language model is to see them.
func (m *Model) TargetWords(text string) [][]string {
	var sentences [][]string
	for _, sentence := range sentencesOf(&m.Target, text, nil) {
		sentences = append(sentences, token.Words(sentence))
	}
	return sentences
}
