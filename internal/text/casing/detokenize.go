package casing

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/spelling"
)

// Detokenize is [Model.Text] for words whose tags are not known.
func (m *Model) Detokenize(words []string) string { return m.Text(Sentence{Words: words}) }

// Text joins the words of a sentence into running text, with its contractions
// and without escapes.
func (m *Model) Text(s Sentence) string {
	tokens := s.withMultiwords(m.Contract(s)).Words
	var text strings.Builder
	for i, gap := range m.gaps(tokens) {
		text.WriteString(plain(tokens[i]) + gap)
	}
	return text.String()
}

// gaps returns what follows each token: a space or nothing. General rules place
// punctuation, quotes, brackets and clitics, and leave no spaces in Chinese or
// Japanese; what the corpus showed of a word's spacing overrides them.
func (m *Model) gaps(tokens []string) []string {
	gaps := make([]string, len(tokens))
	lower := m.Alphabet().lowerAll(tokens)
	inside := unbroken(lower)
	for i, glued := range gluedByRule(tokens) {
		switch habit, ok := m.strongest(gapKeys(lower, i)...); {
		case inside[i]:
		case ok:
			gaps[i] = habit.text
		case !glued:
			gaps[i] = " "
		}
	}
	return gaps
}

// gapKeys returns the conditions that hold at the gap after word i. Between a
// word and a sign, the sign decides. Its habit may differ beside a number.
func gapKeys(lower []string, i int) (keys []key) {
	a, b := shape(lower[i]), shape(lower[i+1])
	if a == "sign" || b != "sign" {
		keys = append(keys, key{spaceRight, lower[i], b})
	}
	if b == "sign" || a != "sign" {
		keys = append(keys, key{spaceLeft, lower[i+1], a})
	}
	// A straight quote faces both ways, so it can have no habit.
	return slices.DeleteFunc(keys, func(k key) bool { return k.word == `"` || k.word == "'" })
}

func shape(word string) string {
	word = plain(word)
	switch {
	case strings.ContainsFunc(word, unicode.IsLetter):
		return "word"
	case strings.ContainsFunc(word, unicode.IsDigit):
		return "number"
	}
	return "sign"
}

// plain undoes escapes, and the spellings that tokenisers give to quotes and hyphens.
func plain(word string) string {
	switch word = spelling.Plain(word); word {
	case "``", "''":
		return `"`
	case "`":
		return "'"
	case "@-@", "@/@", "@,@", "@.@":
		return word[1:2]
	}
	return word
}

// lean is the set of sides on which a word takes no space.
type lean uint8

const (
	left lean = 1 << iota
	right
)

// gluedByRule says for each gap between words whether it has no space.
func gluedByRule(words []string) []bool {
	if len(words) == 0 {
		return nil
	}
	words = slices.Clone(words)
	for i, word := range words {
		words[i] = spelling.Plain(word)
	}
	glued := make([]bool, len(words)-1)
	var open quotes
	unspaced := 0
	for i, word := range words {
		l, isQuote := open.lean(words, i)
		if !isQuote {
			l = leanOf(words, i)
		}
		if i > 0 && l&left != 0 {
			glued[i-1] = true
		}
		if i < len(glued) && l&right != 0 {
			glued[i] = true
		}
		if strings.ContainsFunc(word, isUnspaced) {
			unspaced++
		}
	}
	for i := range glued {
		// A Latin word takes no spaces in Japanese, but a Japanese one does in English.
		a, b := isUnspaced(lastRune(words[i])), isUnspaced(firstRune(words[i+1]))
		glued[i] = glued[i] || a && b || (a || b) && 2*unspaced >= len(words)
	}
	return glued
}

func leanOf(words []string, i int) lean {
	word := plain(words[i])
	first := firstRune(word)
	single := utf8.RuneCountInString(word) == 1
	switch {
	case word == "":
		return left
	case len(word) == 1 && words[i] == "@"+word+"@":
		return left | right
	case strings.Trim(word, ".,;:!?%…،؛؟।") == "", single && unicode.Is(unicode.Pe, first), isEnclitic(word):
		return left
	case single && (unicode.Is(unicode.Ps, first) || first == '¿' || first == '¡'), isElided(word):
		return right
	case single && (unicode.Is(unicode.Sc, first) || first == '#') && i+1 < len(words) && unicode.IsDigit(firstRune(words[i+1])):
		return right
	}
	return 0
}

// isEnclitic holds for n't, 's, 'll and the like, and for Turkish endings.
func isEnclitic(word string) bool {
	word = strings.ReplaceAll(Lower(word), "’", "'")
	ending, ok := strings.CutPrefix(word, "'")
	return word == "n't" || ok && ending != "" && allLetters(ending) && ending != "em" && ending != "til"
}

// isElided holds for l', qu' and dell', but not for goin' or parents'.
func isElided(word string) bool {
	stem, ok := strings.CutSuffix(strings.ReplaceAll(Lower(word), "’", "'"), "'")
	english := len(stem) > 2 && (strings.HasSuffix(stem, "in") || strings.HasSuffix(stem, "s"))
	return ok && stem != "" && allLetters(stem) && !english
}

// quotes records whether a double and a single quotation are open. Languages
// disagree on which way a mark faces (»so«, «so», „so“), so pairing decides.
type quotes struct{ double, single bool }

func (q *quotes) lean(words []string, i int) (l lean, isQuote bool) {
	word := words[i]
	var open *bool
	switch word {
	case `"`, "“", "”", "„", "«", "»", "``", "''":
		open = &q.double
	case "'", "‘", "’", "‚", "‹", "›", "`":
		open = &q.single
	default:
		return 0, false
	}
	switch {
	case word == "``" || word == "`" || word == "„" || word == "‚":
		*open = true
	case *open, word == "''", i == len(words)-1:
		*open = false
	case (word == "'" || word == "’") && i > 0 && lastRune(words[i-1]) == 's' && !closedLater(words[i+1:], word):
		return left, true // a possessive
	default:
		*open = true
	}
	if *open {
		return right, true
	}
	return left, true
}

// closedLater reports whether the next such mark cannot be a possessive itself.
func closedLater(words []string, mark string) bool {
	for i, word := range words {
		if word == mark {
			return i > 0 && lastRune(words[i-1]) != 's'
		}
	}
	return false
}

// isUnspaced holds for the characters of Chinese and Japanese. Korean has spaces.
func isUnspaced(r rune) bool {
	const (
		punctuationAndKana, katakanaEnd = 0x3000, 0x30FF
		fullWidth, fullWidthEnd         = 0xFF01, 0xFF9F
	)
	return r >= punctuationAndKana && (r <= katakanaEnd || fullWidth <= r && r <= fullWidthEnd || unicode.Is(unicode.Han, r))
}

func allLetters(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsLetter(r) })
}

func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

func lastRune(s string) rune {
	r, _ := utf8.DecodeLastRuneInString(s)
	return r
}
