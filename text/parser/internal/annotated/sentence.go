// Package annotated holds what the parts of the parser share: the sentences that
// they learn from, and the ways in which they look at spelling.
package annotated

import "github.com/coppice-mt/coppice/rtg/tree"

// Sentence is a sentence of a treebank.
type Sentence struct {
	// Words holds its tree, in which arcs may cross.
	Words  tree.Dependencies
	Tokens []Token
}

// Token is a word as it is written, or several words that are written as one.
type Token struct {
	Form       string
	Words      []string
	SpaceAfter bool
}

// Forms returns the forms of some words.
func Forms(words tree.Dependencies) []string {
	forms := make([]string, len(words))
	for i := range words {
		forms[i] = words[i].Word.Label
	}
	return forms
}

// Inventory numbers values from 0 in the order in which they are first seen. The
// zero value is ready for use.
type Inventory[T comparable] struct {
	Values  []T
	numbers map[T]int
}

// Number returns the number of a value, and adds the value if it is new.
func (in *Inventory[T]) Number(value T) int {
	number, seen := in.numbers[value]
	if !seen {
		if in.numbers == nil {
			in.numbers = map[T]int{}
		}
		number = len(in.Values)
		in.numbers[value], in.Values = number, append(in.Values, value)
	}
	return number
}
