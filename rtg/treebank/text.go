package treebank

import (
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

var factorEntities = newEntities("|")

func splitWords(line string) ([]string, error) {
	tokens := make([]string, 0, min(strings.Count(line, " ")+1, maxWords))
	for token, rest := textio.Cut(line); token != ""; token, rest = textio.Cut(rest) {
		if len(tokens) == maxWords {
			return nil, errTooLong
		}
		tokens = append(tokens, token)
	}
	return tokens, nil
}

// parseText reads a line as a chain in which each word heads the next. Its
// tokens are plain words if no factors are named.
func parseText(line string, factors []tree.Factor) (*tree.Forest, error) {
	tokens, err := splitWords(line)
	if err != nil {
		return nil, err
	}
	words := make(tree.Dependencies, len(tokens))
	for i, token := range tokens {
		word := tree.Symbol{Label: token, Word: true}
		if factors != nil {
			if word, err = parseFactored(token, factors); err != nil {
				return nil, err
			}
		}
		words[i] = newDependency(word, i-1)
	}
	return words.Forest()
}

func parseFactored(token string, factors []tree.Factor) (tree.Symbol, error) {
	word := tree.Symbol{Word: true}
	if found := strings.Count(token, "|") + 1; found != len(factors) {
		return word, fmt.Errorf("found %d factors in %q, want %d; write a bar in a word as &#124;, or for plain text use --from text",
			found, excerpt(token), len(factors))
	}
	values := strings.Split(token, "|")
	for i, f := range factors {
		value := factorEntities.restore(values[i])
		if f == tree.Form || i == 0 { // without a form, the first factor serves as one
			word.Label = value
		}
		if f != tree.Form && value != unset {
			word.Factors = word.Factors.With(f, value)
		}
	}
	if word.Label == "" {
		return word, fmt.Errorf("found no word in %q, want one before its factors", excerpt(token))
	}
	return word, nil
}

// firstFactors returns the first n factors: form, lemma, tag and so on.
func firstFactors(n int) []tree.Factor {
	factors := make([]tree.Factor, min(n, int(tree.NumFactors)))
	for i := range factors {
		factors[i] = tree.Factor(i)
	}
	return factors
}

// defaultFactors takes the number of factors from the file's first tokens.
func defaultFactors(l *lines) []tree.Factor {
	awaitContent(l)
	var bars []int
	for _, token := range textio.Fields(excerptOfLines(l.sample())) {
		bars = append(bars, strings.Count(token, "|"))
	}
	if len(bars) == 0 {
		return firstFactors(1)
	}
	slices.Sort(bars)
	return firstFactors(bars[len(bars)/2] + 1)
}

// appendText appends the words of a tree as a line, with any factors.
func appendText(out []byte, t *tree.Tree, factors []tree.Factor) []byte {
	for i, w := range t.Dependencies() {
		if i > 0 {
			out = append(out, ' ')
		}
		if factors == nil {
			out = append(out, token(w.Word.Label)...)
		}
		for j, f := range factors {
			value := w.Word.Factor(f)
			if f == tree.Tag && value == "" {
				value = w.Tag
			}
			if j > 0 {
				out = append(out, '|')
			}
			out = append(out, factorEntities.hide(token(value))...)
		}
	}
	return append(out, '\n')
}
