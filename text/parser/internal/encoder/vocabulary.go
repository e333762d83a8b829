package encoder

import (
	"cmp"
	"maps"
	"slices"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

// A feature is a letter for its kind, and then a text.
const (
	wordKind   = "w"
	prefixKind = "p"
	suffixKind = "s"
	shapeKind  = "h"

	unknownWord = 0 // the number of the feature that stands in for a word not listed

	longestPrefix = 4
	longestSuffix = 5
	mostWords     = 50_000
	leastForms    = 3 // that must share an affix for it to be listed
)

// Vocabulary numbers the features of words: the word itself in lower case, its
// affixes and its shape. The affixes and the shape speak for words never seen.
type Vocabulary struct {
	numbers map[string]int32
	counts  []int // of the words, by number; only a vocabulary for training has them
}

// CountFeatures returns the vocabulary of words that occur so many times each, and
// its features in order. It lists the words that occur at least the given number of times.
func CountFeatures(forms map[string]int, least int) (Vocabulary, []string) {
	words, others := map[string]int{}, map[string]int{}
	for form, count := range forms {
		words[annotated.Fold(form)] += count
		others[shapeKind+annotated.Shape(form)] += count
	}
	for word := range words {
		for _, affix := range affixes(word) {
			others[affix]++
		}
	}
	features, counts := []string{wordKind}, []int{0}
	byCount := func(a, b string) int { return cmp.Or(words[b]-words[a], cmp.Compare(a, b)) }
	for _, word := range slices.SortedFunc(maps.Keys(words), byCount) {
		if words[word] >= least && len(features) <= mostWords {
			features, counts = append(features, wordKind+word), append(counts, words[word])
		}
	}
	for _, feature := range slices.Sorted(maps.Keys(others)) {
		if others[feature] >= leastForms*least {
			features = append(features, feature)
		}
	}
	v := NewVocabulary(features)
	v.counts = counts
	return v, features
}

// NewVocabulary returns the vocabulary whose features [CountFeatures] listed.
func NewVocabulary(features []string) Vocabulary {
	numbers := make(map[string]int32, len(features))
	for i, feature := range features {
		numbers[feature] = int32(i)
	}
	return Vocabulary{numbers: numbers}
}

func affixes(word string) []string {
	letters := []rune(word)
	list := make([]string, 0, longestPrefix+longestSuffix)
	for n := 1; n <= min(longestPrefix, len(letters)); n++ {
		list = append(list, prefixKind+string(letters[:n]))
	}
	for n := 1; n <= min(longestSuffix, len(letters)); n++ {
		list = append(list, suffixKind+string(letters[len(letters)-n:]))
	}
	return list
}

// Bag returns the numbers of the features of a form. That of the word comes first.
func (v Vocabulary) Bag(form string) []int32 {
	word := annotated.Fold(form)
	bag := make([]int32, 1, 4+longestPrefix+longestSuffix)
	bag[0] = v.numbers[wordKind+word] // which is unknownWord if it is not there
	for _, feature := range append(affixes(word), shapeKind+annotated.Shape(form)) {
		if number, listed := v.numbers[feature]; listed {
			bag = append(bag, number)
		}
	}
	return bag
}

// How often training hides a feature, and how often all those of a word, as must
// happen to a word of another script.
const (
	hiddenShare = 0.2
	blankShare  = 0.01
)

// Blur returns a copy of a bag with some features hidden, for training. A rare
// word is hidden more often than a common one, so that the network learns what to
// do with words that it does not know.
func (v Vocabulary) Blur(random Random, bag []int32) []int32 {
	if random.Chance(blankShare) {
		return []int32{unknownWord}
	}
	blurred := append(make([]int32, 0, len(bag)+2), bag[0])
	if random.Chance(hiddenShare + (1-hiddenShare)/float32(1+v.counts[bag[0]])) {
		blurred[0] = unknownWord
	}
	for _, feature := range bag[1:] {
		if !random.Chance(hiddenShare) {
			blurred = append(blurred, feature)
		}
	}
	return blurred
}
