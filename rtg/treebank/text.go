package treebank

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

var factorEntities = newEntities("|")

// cutMarks takes away the marks that some language modelling tools want around
// each sentence. Anywhere else they are words like any other.
func cutMarks(line string) (bare string, marked bool) {
	const start, end = "<s>", "</s>"
	first, rest := textio.Cut(line)
	if first != start {
		return line, false
	}
	rest, marked = strings.CutSuffix(strings.TrimRight(rest, " \t"), end)
	if !marked || !textio.IsSpace(rest[len(rest)-1]) {
		return line, false
	}
	return rest, true
}

func splitWords(line string) ([]string, error) {
	line = strings.ReplaceAll(line, "\t", " ") // one separator is quicker to look for than two
	tokens := make([]string, 0, min(strings.Count(line, " ")+1, maxWords))
	for start, end := 0, 0; end <= len(line); end++ {
		if end < len(line) && line[end] != ' ' {
			continue
		}
		if start < end {
			if len(tokens) == maxWords {
				return nil, errTooLong
			}
			tokens = append(tokens, line[start:end])
		}
		start = end + 1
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

// defaultFactors takes the number of factors from the file's first tokens. It
// doubts their order if the second is nothing like a lemma.
func defaultFactors(l *lines) (factors []tree.Factor, doubt error) {
	tokens := firstTokens(sampleOf(l))
	factors = firstFactors(usualBars(tokens) + 1)
	if len(factors) == 1 || resembleForms(tokens, 1) {
		return factors, nil
	}
	likely := []string{"form", "tag"}
	for i := len(likely); i < len(factors); i++ {
		next := tree.Tag + tree.Factor(len(likely)-1)
		if slices.Contains(likely, "lemma") {
			next--
		} else if resembleForms(tokens, i) || next == tree.NumFactors {
			next = tree.Lemma
		}
		likely = append(likely, next.String())
	}
	return factors, fmt.Errorf("the second factor of %q is read as a lemma, but does not look like one; name the factors in the format, as in --from factored:%s",
		excerpt(tokens[0]), strings.Join(likely, ","))
}

// resembleForms reports whether a factor, where it is set, often starts as the form does.
func resembleForms(tokens []string, factor int) bool {
	set, alike := 0, 0
	for _, token := range tokens {
		if values := strings.Split(token, "|"); factor < len(values) && values[factor] != unset {
			form, _ := utf8.DecodeRuneInString(values[0])
			value, _ := utf8.DecodeRuneInString(values[factor])
			set++
			if unicode.ToLower(form) == unicode.ToLower(value) && !isCommonLabel(values[factor]) {
				alike++
			}
		}
	}
	return 2*alike >= set
}

// appendText appends the words of a tree as a line, with any factors.
func appendText(out []byte, t *tree.Tree, factors []tree.Factor) []byte {
	if factors == nil {
		for i, leaf := range t.Leaves() {
			if i > 0 {
				out = append(out, ' ')
			}
			out = append(out, token(leaf.Label)...)
		}
		return append(out, '\n')
	}
	for i, w := range t.Dependencies() {
		if i > 0 {
			out = append(out, ' ')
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
