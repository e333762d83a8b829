package casing

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Truecase returns the words without the capitals that only their position gave
// them: at the start of a sentence, or in a headline, a known word takes its
// usual form. So "The" meets "the", while "Paris" and a medial "May" stay.
func (m *Model) Truecase(words []string) []string {
	out := slices.Clone(words)
	headline := isHeadline(words)
	for i, start := range starts(words) {
		if word := words[i]; headline || start && onlyFirstIsCapital(word) {
			if m.has(key{kind: dottedI}) && m.has(key{kind: usualForm, word: Lower(strings.ReplaceAll(word, "I", "ı"))}) {
				word = strings.ReplaceAll(word, "I", "ı")
			}
			if f, ok := m.facts[key{kind: usualForm, word: m.Alphabet().Lower(word)}]; ok {
				out[i] = f.text
			}
		}
	}
	return out
}

// Recase restores the case of a lower-cased translation. The source is the
// input as it was written, or nil: a word that the model has never seen, but
// that stands there, was copied, and takes the form it had.
func (m *Model) Recase(s Sentence, source []string) []string {
	out := slices.Clone(s.Words)
	lower := m.Alphabet().lowerAll(s.Words)
	for i, word := range s.Words {
		if word != lower[i] {
			continue
		}
		if f, ok := m.strongest(append(contexts(&s, lower, i), key{kind: usualForm, word: word})...); ok {
			out[i] = f.text
		} else if form, ok := m.formIn(source, word); ok {
			out[i] = form
		} else if m.has(key{kind: capitalTag, context: s.tag(i)}) {
			out[i] = m.capital(word)
		}
	}
	return m.Capitalize(out)
}

// formIn returns the form of a word in a sentence. It takes the last, which is
// the least likely to owe a capital to its position.
func (m *Model) formIn(words []string, lower string) (string, bool) {
	for _, word := range slices.Backward(words) {
		if Lower(word) == lower || m.Alphabet().Lower(word) == lower {
			return word, true
		}
	}
	return "", false
}

// Capitalize gives a capital to the first word of each sentence, if the corpus
// does so. It is all the recasing that a truecased translation needs.
func (m *Model) Capitalize(words []string) []string {
	out := slices.Clone(words)
	if m.has(key{kind: lowerStart}) {
		return out
	}
	for i, start := range starts(words) {
		if start && TakesCapital(words[i]) {
			out[i] = m.capital(words[i])
		}
	}
	return out
}

// TakesCapital reports whether a word gets a capital at the start of a sentence, as
// "iPhone" does not. Of a term of several words, only the first counts.
func TakesCapital(word string) bool {
	first, _, _ := strings.Cut(word, " ")
	return first == Lower(first)
}

func (m *Model) capital(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	switch {
	case first == 'i' && m.has(key{kind: dottedI}):
		return "İ" + word[size:]
	case unicode.IsLower(first):
		return string(unicode.ToTitle(first)) + word[size:]
	}
	return word
}

// starts marks the words that begin a sentence: the first after the start or
// after a full stop, passing over quotes and brackets.
func starts(words []string) []bool {
	marks := make([]bool, len(words))
	pending := true
	for i, word := range words {
		word = plain(word)
		switch {
		case word == "." || word != "" && strings.Trim(word, "!?。！？") == "":
			pending = true
		case word == "," || word == ";":
			pending = false
		case strings.ContainsFunc(word, isAlphanumeric):
			marks[i], pending = pending, false
		}
	}
	return marks
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func isCapital(r rune) bool { return unicode.IsUpper(r) || unicode.IsTitle(r) }

func onlyFirstIsCapital(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	return isCapital(first) && !strings.ContainsFunc(word[size:], isCapital)
}

// isHeadline reports whether there are several words with case, too many to be
// a name, and none starts with a small letter.
func isHeadline(words []string) bool {
	const longestName = 3
	capitals := 0
	for _, word := range words {
		switch first := firstRune(word); {
		case unicode.IsLower(first):
			return false
		case isCapital(first):
			capitals++
		}
	}
	return capitals > longestName
}
