package casing

import (
	"iter"
	"strings"
	"unicode"
)

// Alphabet says how capitals become small letters.
type Alphabet bool

// In Turkish and Azerbaijani the small letter of I is ı, and that of İ is i.
const (
	Common Alphabet = false
	Turkic Alphabet = true
)

// Lower returns s in lower case. Turkish text keeps the I of foreign names and
// abbreviations, so under [Turkic] it becomes ı only in a word that looks Turkish.
func (a Alphabet) Lower(s string) string {
	if a == Common || !strings.Contains(s, "I") {
		return Lower(s)
	}
	var out strings.Builder
	for s != "" {
		end := strings.IndexFunc(s, func(r rune) bool { return unicode.IsLetter(r) != unicode.IsLetter(firstRune(s)) })
		if end < 0 {
			end = len(s)
		}
		letters := s[:end]
		if hasDotlessI(letters) {
			letters = strings.ReplaceAll(letters, "I", "ı")
		}
		out.WriteString(letters)
		s = s[end:]
	}
	return Lower(out.String())
}

// hasDotlessI reports whether the I in a run of letters is Turkish. It is if the
// word has a letter of the Turkish alphabet alone, or if it keeps the harmony of
// back vowels, to which ı belongs: Irmak does, and Indianapolis and IBM do not.
func hasDotlessI(letters string) bool {
	if strings.ContainsAny(letters, "ıİğĞşŞəƏ") {
		return true
	}
	back := 0
	for _, r := range letters {
		switch {
		case strings.ContainsRune("aouAOUI", r):
			back++
		case strings.ContainsRune("eiöüEÖÜwWxXqQ", r):
			return false
		}
	}
	// Turkish does not put two vowels side by side, as Iowa, III and CIA do.
	for _, pair := range []string{"II", "IA", "Ia", "IO", "Io", "AI", "OI"} {
		if strings.Contains(letters, pair) {
			return false
		}
	}
	// With one vowel, only its place tells KIZ and Irk from IBM, FBI and Inc.
	inside := !strings.HasPrefix(letters, "I") && !strings.HasSuffix(letters, "I")
	return back > 1 || inside || strings.HasPrefix(letters, "Ir")
}

// AlphabetTally tells the alphabet of a text from its words.
type AlphabetTally struct{ words, dotless int }

// Add notes some words.
func (t *AlphabetTally) Add(words []string) {
	t.words += len(words)
	for _, word := range words {
		if strings.ContainsAny(word, "ıİ") {
			t.dotless++
		}
	}
}

// Enough reports whether more words are unlikely to change the answer.
func (t *AlphabetTally) Enough() bool { return t.words >= 20_000 }

// Alphabet returns the alphabet of the words so far.
func (t *AlphabetTally) Alphabet() Alphabet {
	// A quarter of Turkish words have ı or İ. Elsewhere only some names do.
	const turkicShare = 25
	return t.dotless*turkicShare > t.words
}

// AlphabetOf returns the alphabet of a corpus, of which it reads the start.
func AlphabetOf(corpus iter.Seq2[Sentence, error]) (Alphabet, error) {
	var t AlphabetTally
	for s, err := range corpus {
		if err != nil {
			return Common, err
		}
		t.Add(s.Words)
		if t.Enough() {
			break
		}
	}
	return t.Alphabet(), nil
}

// Alphabet returns the alphabet by which the model's words were put in lower case.
func (m *Model) Alphabet() Alphabet { return Alphabet(m.has(key{kind: dotlessI})) }
