// Package survey notices text that is unlike what its reader expects: raw where
// it should be tokenised, unspaced, marked up, or out of step with its
// translation. It changes nothing; it only supplies warnings.
package survey

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/spelling"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

// sampled is how many sentences are enough to show the habits of a file.
const sampled = 2000

// Text gathers the habits of one file, sentence by sentence.
type Text struct {
	// Spelling says which escapes it has.
	Spelling spelling.Usage

	sentences int
	// Of the sentences with punctuation, those that have it on a word, and apart.
	attached, detached int
	// Of the words in a script that is written without spaces: their number, their
	// length in thirds of a Chinese character, and how many are a whole sentence.
	unspacedWords, unspacedThirds, wholeSentences int

	markup     string // the first tag
	markupLine int
}

// Add notes the words of the sentence on the given line.
func (t *Text) Add(line int, words []string) {
	if t.markup == "" {
		t.markup = findMarkup(words)
		t.markupLine = line
	}
	if len(words) == 0 || t.sentences == sampled {
		return
	}
	t.sentences++
	attached, detached := false, false
	for i, word := range words {
		t.Spelling.Add(word)
		attached = attached || withoutPunctuation(words, i) != word
		detached = detached || isPunctuation(word)
		if thirds := unspacedThirds(word); thirds > 0 {
			t.unspacedWords, t.unspacedThirds = t.unspacedWords+1, t.unspacedThirds+thirds
			if len(words) == 1 {
				t.wholeSentences++
			}
		}
	}
	if detached {
		t.detached++
	} else if attached {
		t.attached++
	}
}

// Raw reports whether punctuation usually hangs on the words.
func (t *Text) Raw() bool { return t.attached > 2*t.detached && 3*t.attached > t.sentences }

// Tokenised reports whether punctuation usually stands apart from the words.
func (t *Text) Tokenised() bool { return t.detached > 9*t.attached && 3*t.detached > t.sentences }

// Unspaced reports whether the text is Chinese, Japanese, Thai or the like, and
// has not been split into words. Those have about two characters each.
func (t *Text) Unspaced() bool {
	const longestMean, longestWhole = 4 * 3, 2 * 3
	if 2*t.unspacedWords <= t.sentences {
		return false
	}
	return t.unspacedThirds > longestMean*t.unspacedWords ||
		t.wholeSentences == t.sentences && t.unspacedThirds > longestWhole*t.unspacedWords
}

// ErrUnspaced is the warning for text that is [Text.Unspaced].
var ErrUnspaced = errors.New("found text without spaces between its words, as Chinese and Japanese are written, " +
	"so whole sentences count as single words; split it into words first")

// Markup returns a warning about the first tag of the named file, or nil.
func (t *Text) Markup(name string) error {
	if t.markup == "" {
		return nil
	}
	return &textio.Error{Name: name, Line: t.markupLine, Err: errMarkup(t.markup)}
}

func errMarkup(tag string) error {
	return errors.New("found markup, " + tag + ", whose parts are read as words; remove it first")
}

// tagPattern matches a tag that has an attribute, closes an element, or is one. A
// bare <unk> or <num> is a word like any other.
var tagPattern = lazy.Compile(`<[A-Za-z][\w:.-]*( [\w:.-]+ ?= ?["'][^>]{0,60}>?| ?/>)|</[A-Za-z][\w:.-]*>`)

func findMarkup(words []string) string {
	for i, word := range words {
		if word != "" && (word[0] == '<' || word[len(word)-1] == '>') {
			return strings.Clone(tagPattern.FindString(strings.Join(words[i:], " ")))
		}
	}
	return ""
}

const (
	stops    = ",;:?!"
	closings = `")]»”’`
)

func isPunctuation(word string) bool { return word == "." || word == "," }

// withoutPunctuation returns word i without the stop that raw text hangs on it. A
// full stop counts only at the end of the sentence, since abbreviations have one.
func withoutPunctuation(words []string, i int) string {
	marks := stops
	if i == len(words)-1 {
		marks += "."
	}
	word := strings.TrimRight(words[i], closings)
	bare := strings.TrimRight(word, marks)
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(bare, closings))
	if bare == word || !unicode.IsLetter(last) || strings.HasPrefix(word, "&") {
		return words[i]
	}
	return strings.TrimRight(bare, closings)
}

// unspacedThirds measures a word's characters from scripts that have no spaces. A
// word of Thai has about three times as many as one of Chinese, and a Japanese
// loan word in katakana about as many as that.
func unspacedThirds(word string) int {
	const firstSuchScript = 0x0E00
	thirds := 0
	for _, r := range word {
		switch {
		case r < firstSuchScript:
		case unicode.In(r, unicode.Han, unicode.Hiragana):
			thirds += 3
		case unicode.In(r, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
			thirds++
		}
	}
	return thirds
}
