package token

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/segment"
)

// Tokenizer is what a corpus says about the tokens of its language. The zero
// value goes by general rules alone. Its fields are exported to be stored.
type Tokenizer struct {
	// Abbreviations holds the words, in lower case, whose full stop is their own.
	Abbreviations map[string]bool
	// Clitics holds the parts of words, such as "l'" and "'s", that keep the
	// apostrophe, each with the number of different words that it leans on.
	Clitics map[string]int
	Lexicon segment.Lexicon
	// Scripts names those in which the language is written, as package unicode does.
	Scripts []string
	// Names says that a single word between asterisks is carried.
	Names bool
	// Aliases replaces each class that is rare in the corpus by a common one.
	Aliases map[string]string
	// Literal leaves numbers and quotation marks as they are written, for rules
	// that were learned from a treebank's words.
	Literal bool
}

// Cut is a token as a range of bytes.
type Cut struct {
	From, To int
	// Word is set if it is not the text of the range.
	Word string
}

// A Cutter finds the words of a text, in order. The words of one written token
// share its range.
type Cutter func(text string) []Cut

// longestWord is the length in bytes above which a token is no word of any
// language, and is carried as code.
const longestWord = 200

// Split cuts a line into sentences and tokens. A cutter, if given, finds the
// words in place of the tokenizer's own rules.
func (t *Tokenizer) Split(line string, cutter Cutter) Line {
	if cutter == nil {
		cutter = t.cutWords
	}
	classes, masked := t.findClasses(line)
	cuts := overlay(masked, cutter(masked), classes)
	if len(cuts) == 0 {
		return Line{Indent: line}
	}
	tokens := t.tokensAt(line, cuts)
	if !t.Literal {
		nameQuotes(tokens)
	}
	sentences := splitSentences(masked, cuts, tokens)
	for i := range sentences {
		sentences[i] = t.joinForeign(sentences[i])
	}
	return Line{Indent: line[:cuts[0].From], Sentences: sentences}
}

// overlay merges the words with the classes. A class wins where they overlap.
func overlay(masked string, words, classes []Cut) []Cut {
	cuts := slices.Clone(classes)
	add := func(from, to int) {
		text := strings.TrimLeftFunc(masked[from:to], isBlank)
		from = to - len(text)
		text = strings.TrimRightFunc(text, isBlank)
		if text != "" {
			cuts = append(cuts, Cut{From: from, To: from + len(text)})
		}
	}
	for _, word := range words {
		for len(classes) > 0 && classes[0].To <= word.From {
			classes = classes[1:]
		}
		if word.Word != "" && (len(classes) == 0 || classes[0].From >= word.To) {
			cuts = append(cuts, word)
			continue
		}
		from := word.From
		for _, class := range classes {
			if class.From >= word.To {
				break
			}
			add(from, max(from, class.From))
			from = min(class.To, word.To)
		}
		add(from, word.To)
	}
	slices.SortStableFunc(cuts, func(a, b Cut) int { return a.From - b.From })
	return slices.CompactFunc(cuts, func(a, b Cut) bool { return a == b && a.Word == "" })
}

func (t *Tokenizer) tokensAt(line string, cuts []Cut) []Token {
	tokens := Spell(line, cuts)
	for i := range tokens {
		word := tokens[i].Word
		switch {
		case cuts[i].Word == "" && (len(word) > longestWord || strings.ContainsAny(word, "⟦⟧") && len(word) > len("⟦")):
			word = Code
		case !t.Literal && strings.ContainsFunc(word, IsWordy):
			word = strings.ReplaceAll(word, "’", Apostrophe)
		}
		tokens[i].Word = cmp.Or(t.Aliases[word], textio.Token(norm.NFC.String(word)))
	}
	return tokens
}

// Spell returns the tokens that stand at the cuts of a line.
func Spell(line string, cuts []Cut) []Token {
	tokens := make([]Token, len(cuts))
	written := 0
	for i, cut := range cuts {
		next := len(line)
		if i+1 < len(cuts) {
			next = max(cuts[i+1].From, cut.To)
		}
		tokens[i] = Token{Word: cmp.Or(cut.Word, line[cut.From:cut.To]), Text: line[max(cut.From, written):cut.To], Space: line[cut.To:next]}
		written = cut.To
	}
	return tokens
}
