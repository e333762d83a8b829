package tree

import (
	"fmt"
	"slices"
	"strings"
)

// Factor names one attribute of a word. The set is that of CoNLL-U; readers of
// other formats map their attributes onto it.
type Factor uint8

// The factors. Their numbers are part of the model and store formats.
const (
	Form     Factor = iota // the word as written
	Lemma                  // its base form
	Tag                    // coarse part of speech (UPOS)
	FineTag                // language-specific tag (XPOS), or a formeme
	Feats                  // morphological features, or grammatemes
	Relation               // dependency relation, or functor
	Deps                   // enhanced dependencies
	Misc                   // anything else
	NumFactors
)

var factorNames = [NumFactors]string{"form", "lemma", "tag", "xpos", "feats", "relation", "deps", "misc"}

// String returns the name that [ParseFactor] reads.
func (f Factor) String() string { return factorNames[f] }

// ParseFactor returns the factor of the given name.
func ParseFactor(name string) (Factor, error) {
	i := slices.Index(factorNames[:], name)
	if i < 0 {
		return 0, fmt.Errorf("found factor %q, want one of %s", name, strings.Join(factorNames[:], ", "))
	}
	return Factor(i), nil
}

// Factors holds the attributes of a word beyond its form: element i is factor
// i+1. Missing and empty elements are unset. Values are shared between copies
// of a tree, so they are replaced through With, never changed in place.
type Factors []string

// Get returns factor f, which must not be [Form], or "" if it is unset.
func (fs Factors) Get(f Factor) string {
	if int(f) > len(fs) {
		return ""
	}
	return fs[f-1]
}

// With returns a copy of fs in which factor f, not [Form], has the given value.
func (fs Factors) With(f Factor, value string) Factors {
	out := make(Factors, max(len(fs), int(f)))
	copy(out, fs)
	out[f-1] = value
	for len(out) > 0 && out[len(out)-1] == "" {
		out = out[:len(out)-1]
	}
	return out
}
