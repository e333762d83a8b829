package translate

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/text/glossary"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/transducer"
)

// recollection is the memory's translation of a sentence.
type recollection struct {
	// chart has the one derivation that writes it, so that it can stand in any list.
	chart *transducer.Chart
	text  string
}

// Recalled returns the text of a translation that has come from the memory, and whether
// this one has.
func (s *Sentence) Recalled(t *transducer.Translation) (text string, ok bool) {
	if t == nil || s.recalled.chart == nil || t.Chart != s.recalled.chart {
		return "", false
	}
	return s.recalled.text, true
}

// Remembered returns the memory's translations of a segment, from the best down. The
// sentence is that of the segment. Those that go against the glossary are left out.
func (m *Model) Remembered(s *Sentence, segment memory.Segment) ([]string, error) {
	known, err := m.memory()
	if known == nil {
		return nil, err
	}
	translations := known.Find(segment)
	if len(translations) > 0 {
		err = m.findTerms(s)
	}
	return slices.DeleteFunc(translations, func(text string) bool {
		return slices.ContainsFunc(s.Terms, func(t Term) bool { return !glossary.Keeps(text, t.Text) })
	}), err
}

// Recall returns a chart whose one derivation is the memory's translation of a sentence,
// or nil if the memory has none.
//
// The memory is kept out of the sentence's own chart. So tuning, forcing and oracles see
// what the rules can do, even for the pairs that were held out of them.
func (e *Engine) Recall(s *Sentence) (*transducer.Chart, error) {
	translations, err := e.Model.Remembered(s, memory.Segment{Source: s.Written})
	if len(translations) == 0 || err != nil || s.Forest.Empty() {
		return nil, err
	}
	words, err := e.Model.RawReference(s, translations[0])
	if err != nil {
		return nil, err
	}
	chart, err := e.Scorer.ChartOf(s.Forest, words)
	s.recalled = recollection{chart, translations[0]}
	return chart, err
}

// WithoutMemory returns the question for the rules' own translations.
func (q Question) WithoutMemory() Question {
	q.recalls = false
	return q
}

// askWithMemory asks a question of a sentence. If the memory has a translation, that
// comes first, whatever its score.
func (e *Engine) askWithMemory(s *Sentence, q Question, add func(Result)) (err error) {
	var recalled *transducer.Chart
	if q.recalls {
		if recalled, err = e.Recall(s); err != nil {
			return err
		}
	}
	if recalled != nil {
		listed, words, addAny := 0, "", add
		add = func(r Result) {
			if listed == 0 {
				words = r.Translation.String()
				r.Exact = false
				r.Proof = new(Proof)
			} else if listed >= q.K || q.distinct && r.Translation.String() == words {
				return
			}
			listed++
			addAny(r)
		}
		if err := q.ask(s, recalled, add); err != nil || listed >= q.K {
			return err
		}
	}
	chart, err := e.Chart(s)
	if err != nil {
		return err
	}
	return q.ask(s, chart, add)
}
