package typeset

import (
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/choice"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// The shapes of ordinary words. A sign or a class is its own shape.
const spacedWord, unspacedWord, proclitic, enclitic = "word", "字", "word'", "'word"

func shape(t token.Token) string {
	switch first, last := token.First(t.Word), token.Last(t.Word); {
	case token.IsNumber(t.Word), unicode.IsDigit(first) && unicode.IsDigit(last):
		return token.Number
	case token.IsQuote(t.Word):
		return t.Word + t.Text // «French» and "straight" marks are spaced differently
	case token.IsClass(t.Word), !strings.ContainsFunc(t.Word, token.IsWordy):
		return t.Word
	case token.Unspaced(first):
		return unspacedWord
	case first == '\'':
		return enclitic
	case last == '\'':
		return proclitic
	}
	return spacedWord
}

// plainSpace reduces white space to one character or none.
func plainSpace(space string) string {
	const noBreakSpaces = "\u00A0\u202F"
	if first := token.First(space); strings.ContainsRune(noBreakSpaces, first) {
		return string(first)
	}
	if strings.ContainsFunc(space, unicode.IsSpace) {
		return " "
	}
	return ""
}

// untagged returns the tokens less the paired tags, which are invisible to
// spacing, and the position of each. A tag's space goes to the token before it.
func untagged(tokens []token.Token) (visible []token.Token, positions []int) {
	for i, t := range tokens {
		if !token.IsPaired(t.Word) {
			visible, positions = append(visible, t), append(positions, i)
		} else if len(visible) > 0 {
			visible[len(visible)-1].Space += t.Space
		}
	}
	return visible, positions
}

// gaps describes the gaps of a translation.
type gaps struct {
	tokens []token.Token
	shapes []string
	// inSource holds the spaces of the source, by the texts on their two sides.
	// An empty text stands for any.
	inSource map[[2]string]string
}

func newGaps(source, visible []token.Token) gaps {
	g := gaps{tokens: visible, inSource: map[[2]string]string{}}
	for _, t := range visible {
		g.shapes = append(g.shapes, shape(t))
	}
	source, _ = untagged(source)
	for i := 1; i < len(source); i++ {
		left, right, space := source[i-1].Text, source[i].Text, plainSpace(source[i-1].Space)
		g.inSource[[2]string{left, right}], g.inSource[[2]string{left, ""}], g.inSource[[2]string{"", right}] = space, space, space
	}
	return g
}

// after returns the case of the gap after token i. It has no features if the
// guess is certain.
func (g gaps) after(i int) choice.Case {
	left, right, a, b := g.tokens[i], g.tokens[i+1], g.shapes[i], g.shapes[i+1]
	guess, copied := g.inSource[[2]string{left.Text, right.Text}]
	if !copied {
		guess = guessSpace(left, right, a, b)
	}
	if a == spacedWord && b == spacedWord {
		return choice.Case{Guess: guess}
	}
	pair := a + " " + b
	features := []string{
		"left " + a, "right " + b, "pair " + pair,
		"left word " + casing.Lower(left.Word) + " " + b, "right word " + a + " " + casing.Lower(right.Word),
	}
	if i > 0 {
		features = append(features, "after "+g.shapes[i-1]+" "+pair)
	}
	if i+2 < len(g.shapes) {
		features = append(features, "before "+pair+" "+g.shapes[i+2])
	}
	if copied {
		features = append(features, "copied "+pair+guess)
	}
	if space, ok := g.inSource[[2]string{left.Text, ""}]; ok {
		features = append(features, "source left "+a+space)
	}
	if space, ok := g.inSource[[2]string{"", right.Text}]; ok {
		features = append(features, "source right "+b+space)
	}
	return choice.Case{Features: features, Guess: guess}
}

// guessSpace goes by Unicode's classes of signs.
func guessSpace(left, right token.Token, leftShape, rightShape string) string {
	last := token.Last(left.Word)
	first := token.First(right.Word)
	opens := left.Word == token.OpenQuote || left.Word == token.OpenInnerQuote || leftShape == proclitic ||
		!token.IsClass(left.Word) && unicode.Is(unicode.Ps, last) || strings.ContainsRune("¿¡/", last)
	closes := right.Word == token.CloseQuote || right.Word == token.CloseInnerQuote || rightShape == enclitic ||
		unicode.In(first, unicode.Pe, unicode.Terminal_Punctuation) || strings.ContainsRune("'%…/", first)
	if opens || closes || token.Unspaced(last) && token.Unspaced(first) {
		return ""
	}
	return " "
}

func appendSpaceExamples(examples []choice.Example, s Sentence) []choice.Example {
	const mostExamples = 200_000
	if len(examples) > mostExamples {
		return examples
	}
	visible, _ := untagged(s.Target)
	g := newGaps(s.Source, visible)
	for i := range len(visible) - 1 {
		if c := g.after(i); c.Features != nil {
			examples = append(examples, choice.Example{Case: c, Answer: plainSpace(visible[i].Space)})
		}
	}
	return examples
}

// Space sets the space after each target token but the last. A space goes outside
// the tags around a word.
func (style *Style) Space(s Sentence) {
	if s.Tokenized {
		s.Source = nil
	}
	visible, positions := untagged(s.Target)
	g := newGaps(s.Source, visible)
	for i := range len(visible) - 1 {
		space := style.Spaces.Choose(g.after(i))
		if space == "" && g.wouldMerge(i) {
			space = " "
		}
		at := positions[i]
		for s.Target[at+1].Word == token.Close {
			at++
		}
		s.Target[at].Space = space
	}
}

// wouldMerge reports whether the tokens around gap i would be read as one without
// a space. That is in order only for a number with its ending, and where the
// source has them so.
func (g gaps) wouldMerge(i int) bool {
	left, right := g.tokens[i], g.tokens[i+1]
	if space, copied := g.inSource[[2]string{left.Text, right.Text}]; copied && space == "" {
		return false
	}
	solid := func(t token.Token, edge rune) bool {
		return token.IsClass(t.Word) && t.Word != token.Tag || token.IsWordy(edge) && !token.Unspaced(edge)
	}
	hasEnding := g.shapes[i] == token.Number && g.shapes[i+1] == spacedWord
	return solid(left, token.Last(left.Text)) && solid(right, token.First(right.Text)) && !hasEnding
}
