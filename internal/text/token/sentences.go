package token

import (
	"strings"
	"unicode"

	"github.com/clipperhouse/uax29/v2/sentences"
)

// longestSentence is the most tokens that are parsed and translated as one
// sentence. Longer ones are lists or run-on text, and are cut.
const longestSentence = 200

// splitSentences groups the tokens at the boundaries of UAX #29, less those after
// an abbreviation or a small ordinal.
func splitSentences(masked string, cuts []Cut, tokens []Token) [][]Token {
	var result [][]Token
	start, next := 0, 0
	for boundaries := sentences.FromString(keepLayout(unwrap(masked), cuts, tokens)); boundaries.Next(); {
		for next < len(cuts) && cuts[next].From < boundaries.End() {
			next++
		}
		if end := settle(tokens, start, next); end > start && end < len(tokens) && endsSentence(tokens[start:end]) {
			result = appendSentence(result, tokens[start:end:end])
			start = end
		}
	}
	return appendSentence(result, tokens[start:])
}

// unwrap blanks the line ends that only wrap a paragraph, which UAX #29 would
// take for the ends of sentences. An empty line does end one.
func unwrap(text string) string {
	paragraphs := strings.Split(strings.ReplaceAll(text, "\r", " "), "\n\n")
	for i := range paragraphs {
		paragraphs[i] = strings.ReplaceAll(paragraphs[i], "\n", " ")
	}
	return strings.Join(paragraphs, "\n\n")
}

// keepLayout puts back the line ends of a list or a table, such as a program's help:
// those after a colon, and those before an item or a row.
func keepLayout(unwrapped string, cuts []Cut, tokens []Token) string {
	text := []byte(unwrapped)
	for i, t := range tokens[:len(tokens)-1] {
		if strings.Contains(t.Space, "\n") && (t.Word == ":" || startsItem(tokens[i+1:])) {
			text[cuts[i].To] = '\n'
		}
	}
	return string(text)
}

// startsItem reports whether a line starts with a bullet or an option, or has a gap
// between columns. Two spaces after a punctuation mark are no such gap.
func startsItem(tokens []Token) bool {
	if first := tokens[0].Text; First(first) == '-' || first == "*" || first == "•" {
		return true
	}
	for _, t := range tokens[:len(tokens)-1] {
		if strings.Contains(t.Space, "\n") {
			break
		}
		if strings.Contains(t.Space, "\t") || strings.Contains(t.Space, "  ") && !unicode.Is(unicode.Terminal_Punctuation, Last(t.Text)) {
			return true
		}
	}
	return false
}

// settle moves a boundary so that what opens goes with the next sentence, and
// what closes with the last. The rules could not see tags, which were blanked.
func settle(tokens []Token, start, end int) int {
	for end > start && (tokens[end-1].Word == Open || tokens[end-1].Word == OpenQuote) {
		end--
	}
	for end < len(tokens) && (tokens[end].Word == CloseQuote || tokens[end].Word == Close || tokens[end].Text == "") {
		end++
	}
	return end
}

func endsSentence(tokens []Token) bool {
	last := tokens[len(tokens)-1]
	switch {
	case strings.Contains(last.Space, "\n"):
		return true
	case last.Space == "" && !Unspaced(Last(last.Text)) && last.Word != Close && last.Word != Tag:
		return false
	case Last(last.Word) == '.' && IsWordy(First(last.Word)):
		return false // an abbreviation
	case last.Word == "." && len(tokens) > 1:
		before := tokens[len(tokens)-2].Text
		return len(before) > 2 || !unicode.IsDigit(First(before)) // am 3. Mai
	}
	return true
}

// appendSentence appends a sentence, in parts if it is too long. A part ends
// after a comma or the like, where there is one in its second half.
func appendSentence(sentences [][]Token, tokens []Token) [][]Token {
	for len(tokens) > longestSentence {
		end := longestSentence
		for i := longestSentence; i > longestSentence/2; i-- {
			if unicode.Is(unicode.Terminal_Punctuation, First(tokens[i-1].Word)) {
				end = i
				break
			}
		}
		sentences = append(sentences, tokens[:end:end])
		tokens = tokens[end:]
	}
	return append(sentences, tokens)
}
