// Package typeset turns the tokens of a translation into text as its language
// writes it. A [Style] learns from a parallel corpus, and from no table of
// languages, which spaces go between tokens, which quotation marks and apostrophe
// are used, which words are elided, how numbers are separated, and when a
// sentence starts with a capital.
package typeset

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/choice"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// Style is how a corpus writes its target language. The zero value goes by
// general rules and by the source. Its fields are exported to be stored.
type Style struct {
	Spaces, Separators, Capitals choice.Model
	// Marks spells the words of quotation marks and of the apostrophe.
	Marks map[string]string
	// Elisions gives the form that a word takes before an initial. Its keys are
	// the word, a space and the initial.
	Elisions map[string]string
	// DottedI says that the capital of i is İ, as in Turkish.
	DottedI bool
}

// Sentence is a sentence of the target language with its source.
type Sentence struct {
	Source, Target []token.Token
	// Origins gives, for each target token that is a number or is carried, its
	// position in the source, and for any other -1.
	Origins []int
	// Tokenized says that the source came as tokens, so that its spaces tell nothing.
	Tokenized bool
}

// Learn returns the style of a corpus.
func Learn(corpus []Sentence) Style {
	var spaces, separators, capitals []choice.Example
	var alphabet casing.AlphabetTally
	for _, s := range corpus {
		spaces = appendSpaceExamples(spaces, s)
		separators = appendSeparatorExamples(separators, s)
		capitals = appendCapitalExample(capitals, s)
		if !alphabet.Enough() {
			alphabet.Add(token.Words(s.Target))
		}
	}
	return Style{
		Spaces: choice.Learn(spaces), Separators: choice.Learn(separators), Capitals: choice.Learn(capitals),
		Marks: learnMarks(corpus), Elisions: learnElisions(corpus), DottedI: alphabet.Alphabet() == casing.Turkic,
	}
}

// Spell changes the text of the target tokens to the way they are written. It
// leaves carried things alone.
func (style *Style) Spell(s Sentence) {
	style.elide(s.Target)
	for i := range s.Target {
		t := &s.Target[i]
		switch {
		case token.IsNumber(t.Word):
			t.Text = style.separate(s.Source, s.Origins[i])
		case token.IsQuote(t.Word):
			t.Text = style.mark(t.Word, s.Source)
		case !token.IsClass(t.Word):
			t.Text = strings.ReplaceAll(t.Text, token.Apostrophe, style.mark(token.Apostrophe, nil))
		}
	}
	style.capitalize(s)
}

// commonest returns the key with the highest count, or "". The lesser wins a tie.
func commonest(counts map[string]int) string {
	if len(counts) == 0 {
		return ""
	}
	return slices.MinFunc(slices.Collect(maps.Keys(counts)), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
}
