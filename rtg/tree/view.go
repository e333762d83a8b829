package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Unset stands for a factor that a word lacks, as in CoNLL-U.
const Unset = "_"

// View is a choice of factors, in order: what some model sees of a word.
type View []Factor

// ParseView reads names of factors joined by plus signs, such as "lemma+tag".
func ParseView(text string) (View, error) {
	var view View
	for name := range strings.SplitSeq(text, "+") {
		f, err := ParseFactor(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(view, f) {
			return nil, fmt.Errorf("found factor %s twice in %s, want it once", name, text)
		}
		view = append(view, f)
	}
	return view, nil
}

// String returns what [ParseView] reads.
func (v View) String() string {
	names := make([]string, len(v))
	for i, f := range v {
		names[i] = f.String()
	}
	return strings.Join(names, "+")
}

// Of returns the values of a word's factors, joined by bars.
func (v View) Of(word *Symbol) string {
	if len(v) == 1 {
		return cmp.Or(word.Factor(v[0]), Unset)
	}
	var key string
	for i, f := range v {
		if i > 0 {
			key += "|"
		}
		key += cmp.Or(word.Factor(f), Unset)
	}
	return key
}
