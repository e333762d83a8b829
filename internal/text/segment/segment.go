// Package segment cuts text that is written without spaces into words, with a
// lexicon that it learns from such text alone.
//
// [Learn] follows Magistry and Sagot, "Unsupervized Word Segmentation: the Case
// for Mandarin Chinese" (2012): a word is a string whose neighbours on both sides
// are harder to predict than its own inner characters. The words found so are
// counted, and [Lexicon.Cut] takes the likeliest sequence of them.
package segment

import (
	"math"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"
)

// longestWord is the most characters in a word. A character is a grapheme
// cluster, so a Thai consonant and its vowels are one.
const longestWord = 6

var unspacedScripts = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar}

// Unspaced reports whether r is a letter or mark of a script whose words must be
// found by a lexicon. Katakana is not: a run of it is a word, or a compound.
func Unspaced(r rune) bool {
	const firstThai = 0x0E00
	return r >= firstThai && unicode.In(r, unspacedScripts...) && unicode.In(r, unicode.L, unicode.M)
}

// Lexicon gives each word its cost: the negative logarithm of its probability.
type Lexicon map[string]float32

// unknownCost is that of a character outside the lexicon. It only has to exceed
// the cost of any word.
const unknownCost = 20

// Cut returns the words of a run of unspaced letters. An empty lexicon leaves
// the run whole, as a word of a foreign language.
func (l Lexicon) Cut(run string) []string {
	if len(l) == 0 {
		return []string{run}
	}
	offsets := characterOffsets(run)
	return bestCut(run, offsets, func(from, to int) float64 {
		if cost, known := l[run[offsets[from]:offsets[to]]]; known {
			return -float64(cost)
		}
		if to-from == 1 {
			return -unknownCost
		}
		return math.Inf(-1)
	})
}

// characterOffsets returns where each character starts, and then the run's end.
func characterOffsets(run string) []int {
	offsets := []int{0}
	for characters := graphemes.FromString(run); characters.Next(); {
		// Some vowels of Thai and Lao stand before the consonant that they follow in speech.
		last, _ := utf8.DecodeLastRuneInString(characters.Value())
		if !unicode.Is(unicode.Logical_Order_Exception, last) || characters.End() == len(run) {
			offsets = append(offsets, characters.End())
		}
	}
	return offsets
}

// bestCut returns the words with the highest sum of scores, by the Viterbi
// algorithm. A word is given to score as a range of characters.
func bestCut(run string, offsets []int, score func(from, to int) float64) []string {
	best, start := make([]float64, len(offsets)), make([]int, len(offsets))
	for to := 1; to < len(offsets); to++ {
		best[to], start[to] = best[to-1]+score(to-1, to), to-1
		for from := to - 2; from >= max(0, to-longestWord); from-- {
			if sum := best[from] + score(from, to); sum > best[to] {
				best[to], start[to] = sum, from
			}
		}
	}
	var words []string
	for to := len(offsets) - 1; to > 0; to = start[to] {
		words = append(words, run[offsets[start[to]]:offsets[to]])
	}
	slices.Reverse(words)
	return words
}
