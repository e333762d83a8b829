package viewer

import (
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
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
	return string(speller.AppendText(nil, s, t))
}
