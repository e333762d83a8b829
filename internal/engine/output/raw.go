package output

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// rawSource returns the tokens of a sentence, and whether its translations are to
// be written as real text. They are if the sentence or the corpus was raw text.
func (sp *Speller) rawSource(s *translate.Sentence) (raw.Source, bool) {
	if sp.text == nil {
		return raw.Source{}, false
	}
	source, fromLine := raw.SourceOf(s.Forest.Input(), s.Written)
	return source, fromLine || !sp.text.Source.Literal
}

// realText writes a translation as the target language is written.
func (sp *Speller) realText(source raw.Source, t *transducer.Translation, terms []raw.Term) string {
	target := casing.FromTree(t.Tree())
	writer := raw.Writer{Model: sp.text}
	if sp.text.Source.Literal {
		writer.Join = func(words []string, positions []int) string { return sp.joinTreebankWords(words, positions, target) }
	}
	translation := sp.rawTranslation(source, t, target)
	translation.Terms = terms
	return writer.Write(source, translation)
}

// joinTreebankWords writes some words of a target tree with their contractions.
func (sp *Speller) joinTreebankWords(words []string, positions []int, target casing.Sentence) string {
	sentence := casing.Sentence{Words: sp.casing.Capitalize(words), Tags: make([]string, len(words))}
	for i, position := range positions {
		if position < 0 || token.IsClass(target.Words[position]) {
			sentence.Words[i] = words[i] // What is carried takes no capital.
		} else {
			sentence.Tags[i] = target.Tags[position]
		}
	}
	return sp.casing.Text(sentence)
}

func (sp *Speller) rawTranslation(source raw.Source, t *transducer.Translation, target casing.Sentence) raw.Translation {
	words := target.Words
	if sp.lowercased {
		var written []string
		for _, t := range source.Tokens {
			written = append(written, t.Text)
		}
		words = sp.casing.Recase(target, written)
		for i, word := range target.Words {
			if token.IsClass(word) {
				words[i] = word
			}
		}
	}
	return raw.Translation{Words: words, WrittenBy: t.Origins(), ReadBy: readBy(t, len(source.Tokens))}
}

// readBy returns, for each word of the input, the step of a derivation that reads
// it. That is the narrowest step that covers it and, of several, the lowest.
func readBy(t *transducer.Translation, words int) []int {
	f := t.Chart.Forest()
	covers := make([]*tree.Node, len(t.Derivation))
	steps := make([]int, len(t.Derivation))
	for i, step := range t.Derivation {
		covers[i], steps[i] = f.Input().Node(f.Node(f.Graph().Head(step.Edge)).Input), i
	}
	width := func(step int) int32 { return covers[step].To - covers[step].From }
	// A derivation lists each step before those below it.
	slices.SortFunc(steps, func(a, b int) int { return cmp.Or(cmp.Compare(width(b), width(a)), a-b) })
	readers := make([]int, words)
	for _, step := range steps {
		for position := max(0, int(covers[step].From)); position < min(words, int(covers[step].To)); position++ {
			readers[position] = step
		}
	}
	return readers
}

// realTree returns the target tree with what its classes stand for, and with no
// boundaries between its sentences.
func (sp *Speller) realTree(source raw.Source, t *transducer.Translation) *tree.Tree {
	target := t.Tree()
	words := raw.Spellings(source, sp.rawTranslation(source, t, casing.FromTree(target)))
	for i, leaf := range target.Leaves() {
		leaf.Label = words[i]
	}
	return withoutBoundaries(target)
}

func withoutBoundaries(t *tree.Tree) *tree.Tree {
	if t == nil || t.Word && t.Label == raw.Boundary {
		return nil
	}
	if t.Word {
		return t
	}
	children := t.Children
	t.Children = nil
	for _, child := range children {
		if kept := withoutBoundaries(child); kept != nil {
			t.Children = append(t.Children, kept)
		}
	}
	if len(t.Children) == 0 {
		return nil
	}
	return t
}
