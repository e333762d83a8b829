package gather

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/text/locale"
)

// chooseLanguages returns the languages that the user has named, or else the one pair
// that the documents have.
func chooseLanguages(documents []*document, givenSource, givenTarget string) (source, target string, err error) {
	if givenSource != "" {
		return givenSource, givenTarget, nil
	}
	var sources, others []string
	for _, d := range documents {
		for column, code := range d.languages {
			if column == 0 {
				sources = append(sources, cmp.Or(code, d.usualSource))
			} else {
				others = append(others, code)
			}
		}
	}
	// Sources in two varieties of a language do no harm, but a model writes only one.
	source, oneSource := common(sources, locale.Related)
	target, oneTarget := common(others, locale.Same)
	if !oneSource || !oneTarget {
		return "", "", fmt.Errorf("found the languages %s, want one source and one target; choose them with --languages SOURCE,TARGET", strings.Join(languagesOf(documents), ", "))
	}
	return source, target, nil
}

// common returns the widest of some codes, and whether they all agree with it.
func common(codes []string, agree func(a, b string) bool) (widest string, isOne bool) {
	codes = slices.DeleteFunc(codes, func(code string) bool { return code == "" })
	if len(codes) == 0 {
		return "", true
	}
	slices.Sort(codes) // A code comes before those that narrow it.
	return codes[0], !slices.ContainsFunc(codes, func(code string) bool { return !agree(code, codes[0]) })
}

func languagesOf(documents []*document) []string {
	codes := map[string]bool{}
	for _, d := range documents {
		for _, code := range d.languages {
			codes[code] = true
		}
	}
	delete(codes, "")
	return slices.Sorted(maps.Keys(codes))
}

// matcher reports whether a column's code is that of a wanted language.
type matcher func(code string) bool

// matcherFor returns the matcher of a language. Unless it must match exactly it takes
// related codes too, so that "pt" finds "pt-BR" where no file is in "pt".
func matcherFor(wanted string, exactly bool) matcher {
	return func(code string) bool {
		return locale.Same(code, wanted) || !exactly && code != "" && locale.Related(code, wanted)
	}
}

// columns returns the columns that hold the source, and those that hold the target.
// One with no code is taken for the language that the other is not.
func (d *document) columns(source, target matcher) (from, to []int) {
	if len(d.languages) == 2 && slices.Contains(d.languages, "") {
		first, second := d.languages[0], d.languages[1]
		switch {
		case (first == "" || source(first)) && (second == "" || target(second)):
			return []int{0}, []int{1}
		case first == "" && source(second) && (d.usualSource == "" || target(d.usualSource)), second == "" && target(first):
			return []int{1}, []int{0}
		}
		return nil, nil
	}
	for column, code := range d.languages {
		if isSource := source(code); isSource && (!target(code) || len(from) == 0) {
			from = append(from, column)
		} else if target(code) {
			to = append(to, column)
		}
	}
	return from, to
}
