// Package output writes results: as words, as running text, and in the formats
// in which the commands print their lists.
package output

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Style says how the words of a translation become text.
type Style struct {
	// Recase restores capitals, and Detokenize joins words as the target language does.
	Recase, Detokenize bool
}

// Speller writes translations in one style. It is safe for concurrent use.
type Speller struct {
	model  *translate.Model
	style  Style
	casing *casing.Model
	// lowercased tells a lower-cased model from a truecased one.
	lowercased bool
	// text is nil unless the model can read raw text.
	text *raw.Model
}

// NewSpeller returns the speller for a model's translations.
func NewSpeller(m *translate.Model, style Style) (*Speller, error) {
	sp := &Speller{model: m, style: style, casing: new(casing.Model), lowercased: m.Settings.Lowercase}
	var err error
	if sp.text, err = m.Text(); err != nil {
		return nil, err
	}
	if style == (Style{}) && sp.text == nil {
		return sp, nil
	}
	learned, err := m.TargetCasing()
	if learned != nil {
		sp.casing = learned
	}
	return sp, err
}

// AppendText appends the text of a translation of a sentence. A nil translation
// has none.
func (sp *Speller) AppendText(text []byte, s *translate.Sentence, t *transducer.Translation) []byte {
	if t == nil {
		return text
	}
	if recalled, ok := s.Recalled(t); ok {
		return append(text, recalled...)
	}
	switch source, isRaw := sp.rawSource(s); {
	case isRaw:
		return append(text, sp.realText(source, t, locateTerms(s, t))...)
	case sp.style.Detokenize:
		target := t.Tree()
		return append(text, sp.casing.Text(casing.Sentence{Words: spellTerms(s, t, sp.words(s, target)), Tags: casing.FromTree(target).Tags})...)
	case sp.style.Recase || s.Terms != nil:
		return append(text, strings.Join(spellTerms(s, t, sp.words(s, t.Tree())), " ")...)
	}
	return t.Append(text)
}

// Text returns what AppendText appends.
func (sp *Speller) Text(s *translate.Sentence, t *transducer.Translation) string {
	return string(sp.AppendText(nil, s, t))
}

var onOneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")

// appendLine is AppendText for a format of lines. Only a translation from the memory
// can have line ends that its source has not.
func (sp *Speller) appendLine(text []byte, s *translate.Sentence, t *transducer.Translation) []byte {
	if recalled, ok := s.Recalled(t); ok {
		return append(text, onOneLine.Replace(recalled)...)
	}
	return sp.AppendText(text, s, t)
}

// appendForTuning is appendLine, but leaves the words and classes of raw text as the
// rules wrote them. Those are what the references of tuning have.
func (sp *Speller) appendForTuning(text []byte, s *translate.Sentence, t *transducer.Translation) []byte {
	if t != nil {
		if _, isRaw := sp.rawSource(s); isRaw {
			return t.Append(text)
		}
	}
	return sp.appendLine(text, s, t)
}

// Tree returns the target tree of a translation, with its words in the style's
// case. A nil translation has the nil tree.
func (sp *Speller) Tree(s *translate.Sentence, t *transducer.Translation) *tree.Tree {
	if t == nil {
		return nil
	}
	if source, isRaw := sp.rawSource(s); isRaw {
		return sp.realTree(source, t)
	}
	target := t.Tree()
	words := spellTerms(s, t, sp.words(s, target))
	for i, leaf := range target.Leaves() {
		leaf.Label = words[i]
	}
	return target
}

// words returns the words of a target tree in the style's case.
func (sp *Speller) words(s *translate.Sentence, target *tree.Tree) []string {
	plain := casing.FromTree(target)
	switch {
	case !sp.style.Recase:
		return plain.Words
	case sp.lowercased:
		return sp.casing.Recase(plain, textio.Fields(s.Written))
	}
	return sp.casing.Capitalize(plain.Words)
}
