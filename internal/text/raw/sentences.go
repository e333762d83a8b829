package raw

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/token"
)

// The limits on one line, which keep the time for any line to seconds.
const (
	MaxBytes  = 64 << 10
	MaxTokens = 5000
)

// Check returns why a text cannot be a line of input, or nil.
func Check(text string) error {
	if len(text) > MaxBytes {
		return fmt.Errorf("found a line of %d bytes, want at most %d; give each paragraph a line of its own", len(text), MaxBytes)
	}
	if !utf8.ValidString(text) {
		return fmt.Errorf("found %.40q, want text in UTF-8", text)
	}
	return nil
}

func sentencesOf(t *token.Tokenizer, text string, cutter token.Cutter) [][]token.Token {
	return withoutOuterTags(t.Split(text, cutter)).Sentences
}

// partners returns the position of each paired tag's partner, and -1 for any
// other token.
func partners(tokens []token.Token) []int {
	partner := slices.Repeat([]int{-1}, len(tokens))
	var open []int
	for i, t := range tokens {
		if last := len(open) - 1; t.Word == token.Open {
			open = append(open, i)
		} else if t.Word == token.Close && last >= 0 {
			partner[i], partner[open[last]], open = open[last], i, open[:last]
		}
	}
	return partner
}

func isTag(word string) bool { return word == token.Tag || token.IsPaired(word) }

// withoutOuterTags counts the tags around whole sentences to the space between
// them. They need no translator to place them, and would only hide from it where
// the sentence starts.
func withoutOuterTags(line token.Line) token.Line {
	isOuter := outerTags(line.Sentences)
	result, position := &token.Line{Indent: line.Indent}, 0
	space := &result.Indent
	for _, sentence := range line.Sentences {
		kept := make([]token.Token, 0, len(sentence))
		for _, t := range sentence {
			if isOuter[position] {
				*space += t.Text + t.Space
			} else {
				kept = append(kept, t)
				space = &kept[len(kept)-1].Space
			}
			position++
		}
		result.Sentences = append(result.Sentences, kept)
	}
	return *result
}

// outerTags says of each token of a line whether it is an outer tag: one that has
// only outer tags between it and an end of its sentence, and whose partner, if it has
// one, is outer too. A sentence of nothing but tags has none.
func outerTags(sentences [][]token.Token) []bool {
	tokens := slices.Concat(sentences...)
	partner := partners(tokens)
	isOuter := make([]bool, len(tokens))
	for i, t := range tokens {
		isOuter[i] = isTag(t.Word)
	}
	// A tag that turns out to be inner makes its partner so, which may shield others.
	for changed := true; changed; {
		changed = false
		rest := isOuter
		for _, sentence := range sentences {
			own := rest[:len(sentence)]
			rest = rest[len(sentence):]
			from := slices.Index(own, false)
			to := len(own)
			for from >= 0 && own[to-1] {
				to--
			}
			clear(own[max(from, 0):to])
		}
		for i, other := range partner {
			if isOuter[i] && other >= 0 && !isOuter[other] {
				isOuter[i], changed = false, true
			}
		}
	}
	return isOuter
}
