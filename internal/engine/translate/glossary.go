package translate

import (
	"errors"
	"os"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/glossary"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/transducer"
)

// Term is a term of the glossary in a sentence.
type Term struct {
	transducer.Term
	// Text is its translation as the glossary writes it.
	Text string
}

// openGlossary reads the glossary that the options name, if they do.
func (m *Model) openGlossary() error {
	path := m.Options.Glossary
	if path == "" {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return &textio.Error{Name: path, Err: errors.Unwrap(err)}
	}
	m.glossary, err = glossary.Read(file, path, m.Options.Encoding, m.Warn)
	return errors.Join(err, file.Close())
}

// findTerms sets the terms of a sentence that has a forest.
func (m *Model) findTerms(s *Sentence) error {
	s.Terms = nil
	if m.glossary == nil {
		return nil
	}
	source, fromLine := raw.SourceOf(s.Forest.Input(), s.Written)
	if written := textio.Fields(s.Written); !fromLine && len(written) == len(source.Tokens) {
		for i, word := range written {
			source.Tokens[i].Text = word
		}
	}
	// Input that was lower-cased before it got here has lost the capitals of its terms.
	anyCase := m.Settings.Lowercase && s.Written == ""
	for _, match := range m.glossary.Find(source.Tokens, raw.Boundary, anyCase) {
		words, err := m.termWords(match.Translation, fromLine || m.Settings.Raw)
		if err != nil {
			return err
		}
		if len(words) > 0 {
			s.Terms = append(s.Terms, Term{transducer.Term{From: match.From, To: match.To, Words: words}, match.Translation})
		}
	}
	return nil
}

// termWords returns the translation of a term as the rules would write it, so that the
// language models know its words.
func (m *Model) termWords(translation string, isRaw bool) ([]string, error) {
	capitals, err := m.targetCasing()
	text, textErr := m.text()
	if err = errors.Join(err, textErr); err != nil {
		return nil, err
	}
	if !isRaw || text == nil {
		return m.inCaseOfRules(textio.Fields(translation), capitals), nil
	}
	var words []string
	for _, t := range slices.Concat(text.Target.Split(translation, nil).Sentences...) {
		if token.IsClass(t.Word) {
			t.Word = textio.Token(t.Text)
		}
		words = append(words, t.Word)
	}
	return m.inCaseOfRules(words, capitals), nil
}

// termChart is [Engine.Chart] for a sentence that has terms.
func (e *Engine) termChart(s *Sentence) (*transducer.Chart, error) {
	terms := make([]transducer.Term, len(s.Terms))
	for i, t := range s.Terms {
		terms[i] = t.Term
	}
	chart, err := e.Scorer.ChartWith(s.Forest, terms)
	if err == nil && e.Scored && len(s.scored) > 0 {
		// A scored store is tied to its glossary, so this is the forest that was searched.
		return e.Scorer.ReadScored(chart.Forest(), s.scored)
	}
	return chart, err
}
