package contextual

import (
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/intern"
)

// literalOf returns what stays of a word when it is copied into another language,
// or "" if it has no letter or digit. Of a number that is its digits, so 1,500 is
// a copy of 1.500 and 1er of 1st. Of a name it is what comes before an apostrophe,
// where some languages add their endings.
func literalOf(form string) string {
	if strings.ContainsFunc(form, unicode.IsDigit) {
		return strings.Map(func(r rune) rune {
			if unicode.IsDigit(r) {
				return asciiDigit(r)
			}
			return -1
		}, form)
	}
	if end := strings.IndexAny(form, "'’"); end > 1 {
		form = form[:end]
	}
	if !strings.ContainsFunc(form, unicode.IsLetter) {
		return ""
	}
	return strings.ToLower(form)
}

// asciiDigit relies on Unicode's keeping the digits of a script in a row, from 0 up.
func asciiDigit(r rune) rune {
	zero := r
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return '0' + (r-zero)%10
}

// literalNumbers numbers the literals of a corpus, over both its sides.
type literalNumbers struct {
	numbers intern.Strings
	// unmatched is all zeros between calls of countCopies.
	unmatched []int
}

// extend gives counts an element for each form that it lacks one for.
func (l *literalNumbers) extend(counts []wordCount, forms []string) []wordCount {
	for _, form := range forms[len(counts):] {
		number := int32(-1)
		if literal := literalOf(form); literal != "" {
			number = l.numbers.ID(literal)
		}
		counts = append(counts, wordCount{literal: number})
	}
	l.unmatched = append(l.unmatched, make([]int, l.numbers.Len()-len(l.unmatched))...)
	return counts
}

// countCopies counts the words of one side that have a copy on the other. It does
// not ask the links, which are least sure of just the rare words that are copied.
func (l *literalNumbers) countCopies(counts []wordCount, words []int32, otherCounts []wordCount, others []int32) {
	for _, other := range others {
		if literal := otherCounts[other].literal; literal >= 0 {
			l.unmatched[literal]++
		}
	}
	for _, word := range words {
		if c := &counts[word]; c.literal >= 0 && l.unmatched[c.literal] > 0 {
			c.copied++
			l.unmatched[c.literal]--
		}
	}
	for _, other := range others {
		if literal := otherCounts[other].literal; literal >= 0 {
			l.unmatched[literal] = 0
		}
	}
}
