package viewer

import (
	"cmp"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/transducer"
)

// spelled returns a translation as translate prints it. That is real text under a
// model of raw text, while the rules below it show the words and classes that they
// wrote.
func spelled(m *translate.Model, s *translate.Sentence, t *transducer.Translation) string {
	speller, err := output.NewSpeller(m, output.Style{})
	if err != nil {
		m.Warn(err.Error())
		return t.String()
	}
	return speller.Text(s, t)
}

// remembered returns the translation that translate prints from the memory, or "". The
// viewer shows it beside those of the rules, since it has no derivation to explain.
func remembered(m *translate.Model, s *translate.Sentence) string {
	translations, err := m.Remembered(s, memory.Segment{Source: s.Written})
	if err != nil {
		m.Warn(err.Error())
	}
	return cmp.Or(translations...)
}
