package raw

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/carry"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/internal/text/typeset"
)

// Writer makes text of translations. It is safe for concurrent use.
type Writer struct {
	Model *Model
	// Join, if set, spaces the words of a sentence in place of the model's style.
	// It serves rules that were learned from a treebank's words. It is given the
	// position of each among the translation's words, or -1.
	Join func(words []string, positions []int) string
}

// Write returns the text of a translation.
func (w *Writer) Write(source Source, t Translation) string {
	output := dropLoneMarks(source.Tokens, place(source.Tokens, t))
	text := w.write(source, output, asLearned)
	// Signs that only happen to meet may read as markup, or join a carried thing.
	for _, care := range []caution{withSpaces, withoutSigns} {
		if !strings.ContainsAny(text, markupSigns+":/-") || carriesTheSame(source.String(), text) {
			break
		}
		text = w.write(source, output, care)
	}
	return text
}

// Spellings returns each word of a translation with its class replaced by what it
// stands for. A class that the source has too few of stays as it is.
func Spellings(source Source, t Translation) []string {
	words := slices.Clone(t.Words)
	for _, o := range place(source.Tokens, t) {
		if o.word >= 0 && o.origin >= 0 && o.Word != Boundary {
			words[o.word] = textio.Token(o.Text)
		}
	}
	return words
}

func carriesTheSame(source, text string) bool {
	return len(carry.Missing(source, text)) == 0 && len(carry.Surplus(source, text)) == 0
}

// caution says how far a writer goes to keep the carried things intact.
type caution int

const (
	asLearned    caution = iota
	withSpaces           // around each carried thing and each sign of markup
	withoutSigns         // and the signs of markup that the rules wrote are dropped
)

const markupSigns = "`%{}<>$&|\\@"

func (w *Writer) write(source Source, output []placed, care caution) string {
	if care == withoutSigns {
		output = slices.DeleteFunc(slices.Clone(output), func(o placed) bool {
			return o.term == "" && !token.IsClass(o.Word) && strings.ContainsAny(o.Word, markupSigns)
		})
	}
	var text strings.Builder
	text.WriteString(source.Indent)
	sentences := source.sentences()
	start := 0
	for n, translated := range splitAt(output, func(o placed) bool { return o.Word == Boundary }) {
		s := sentenceOf(source.Tokens, start, len(sentences[n]), translated)
		s.Tokenized = source.tokenized
		written := w.writeSentence(s, translated, care)
		if len(translated) == 0 {
			written = copied(sentences[n])
		}
		text.WriteString(written)
		start += len(sentences[n])
		if start == len(source.Tokens) {
			text.WriteString(source.Tokens[start-1].Space)
		} else {
			text.WriteString(gapAfter(written, source.Tokens[start].Space))
			start++
		}
	}
	return text.String()
}

// copied returns what stands for a sentence of which the rules wrote nothing. A search
// avoids an empty line, but not an empty sentence beside others. The classes are left
// out, since they have their places elsewhere.
func copied(sentence []token.Token) string {
	var text strings.Builder
	for _, t := range sentence {
		if !token.IsClass(t.Word) {
			text.WriteString(t.Text)
		}
		if t.Space != "" {
			text.WriteString(" ")
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

// sentenceOf pairs some output with the sentence of a line that has the given start
// and length.
func sentenceOf(line []token.Token, start, length int, output []placed) typeset.Sentence {
	s := typeset.Sentence{Source: line[start : start+length : start+length]}
	for _, o := range output {
		origin := -1
		switch {
		case start <= o.origin && o.origin < start+length:
			origin = o.origin - start
		case o.origin >= 0: // The rules have moved it from another sentence.
			origin, s.Source = len(s.Source), append(s.Source, line[o.origin])
		}
		s.Target, s.Origins = append(s.Target, o.Token), append(s.Origins, origin)
	}
	return s
}

func (w *Writer) writeSentence(s typeset.Sentence, output []placed, care caution) string {
	if w.Join != nil && care == asLearned {
		return w.Join(withTagsOnWords(output))
	}
	w.Model.Style.Spell(s)
	w.Model.Style.Space(s)
	isDelicate := func(t token.Token) bool {
		return token.IsClass(t.Word) && !token.IsNumber(t.Word) && !token.IsPaired(t.Word) || t.Word == "/" ||
			!token.IsClass(t.Word) && strings.ContainsAny(t.Word, markupSigns)
	}
	var text strings.Builder
	for i, t := range s.Target {
		if care != asLearned && t.Space == "" && i+1 < len(s.Target) && (isDelicate(t) || isDelicate(s.Target[i+1])) {
			t.Space = " "
		}
		text.WriteString(respellTerm(t.Text, output[i].term))
		text.WriteString(t.Space)
	}
	return text.String()
}

// withTagsOnWords returns the texts of some output with each paired tag made part
// of the word that it faces, and their positions among the translation's words.
func withTagsOnWords(output []placed) (words []string, positions []int) {
	opening := ""
	for _, o := range output {
		switch {
		case o.Word == token.Open:
			opening += o.Text
		case o.Word == token.Close && opening == "" && len(words) > 0:
			words[len(words)-1] += o.Text
		default:
			words = append(words, opening+o.Text)
			positions = append(positions, o.word)
			opening = ""
		}
	}
	if opening != "" {
		words, positions = append(words, opening), append(positions, -1)
	}
	return words, positions
}

// gapAfter returns what follows a sentence. The source's gap is kept if it is more
// than spaces: it may hold tags, or start a paragraph.
func gapAfter(sentence, inSource string) string {
	switch {
	case strings.ContainsFunc(inSource, func(r rune) bool { return !unicode.Is(unicode.Zs, r) }):
		return inSource
	case sentence == "" || token.Unspaced(token.Last(sentence)) && !unicode.IsLetter(token.Last(sentence)):
		return ""
	}
	return " "
}
