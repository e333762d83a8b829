package translate

import (
	"cmp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// ReadsRawText reports whether the model takes text as people write it.
func (m *Model) ReadsRawText() bool { return m.Settings.Text != "" }

// TypedReference returns what to force for a sentence to be translated as a typed text.
func (m *Model) TypedReference(s *Sentence, text string) (Reference, error) {
	text = norm.NFC.String(text)
	if m.ReadsRawText() {
		words, err := m.RawReference(s, text)
		return Reference{Words: words, Text: text}, err
	}
	r := &References{Name: "the translation", Words: [][]string{textio.Fields(text)}}
	err := cmp.Or(m.truecaseReferences(r.Words), m.spellAsRules(r))
	return r.At(0), err
}

// NewTexts is [Model.NewInput] for texts that are in memory. Each is one sentence of
// the input, and is never taken for a tree. It is raw text if the model reads that,
// and otherwise words with white space between them.
func (m *Model) NewTexts(name string, texts []string) (*Input, error) {
	if m.ReadsRawText() {
		// Text from a file is normalised as it is read, and the model knows no other.
		normalised := make([]string, len(texts))
		for i, text := range texts {
			normalised[i] = norm.NFC.String(text)
		}
		return m.NewSegments(name, normalised)
	}
	var lines strings.Builder
	oneLine := strings.NewReplacer("\r", " ", "\n", " ")
	for _, text := range texts {
		lines.WriteString(oneLine.Replace(text) + "\n")
	}
	// The leading space keeps a text from passing for the start of a compressed file.
	reader, err := textio.NewReader(strings.NewReader(strings.Repeat(" ", min(len(texts), 1))+lines.String()), name)
	if err != nil {
		return nil, err
	}
	return m.NewInput(reader, "text")
}
