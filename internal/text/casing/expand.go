package casing

import (
	"slices"
	"strings"
)

// Expansions returns the words that each contraction of the corpus stands for,
// all in lower case: "in dem" for "im".
func (m *Model) Expansions() map[string][]string {
	sequences := map[string]string{} // of two for one form, the first in the alphabet
	for k, f := range m.facts {
		isContraction := slices.Contains([]kind{contraction, contractionTags, contractionAfter, contractionBefore}, k.kind)
		if other, met := sequences[f.text]; isContraction && f.text != apart && k.word == Lower(k.word) && (!met || k.word < other) {
			sequences[f.text] = k.word
		}
	}
	expansions := make(map[string][]string, len(sequences))
	for form, sequence := range sequences {
		expansions[form] = strings.Split(sequence, " ")
	}
	return expansions
}
