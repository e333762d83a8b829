package viewer

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// liveTranslations is the length of the live page's list.
const liveTranslations = 10

// Form is the top of the live page, into which a user types. The page sends it back
// to the address that it came from; page/form.js reads it.
type Form struct {
	// Sentence is to be translated, and Translation, if set, to be forced.
	Sentence    string `json:"sentence"`
	Translation string `json:"translation"`
	// Longest is the most characters that either may have.
	Longest int `json:"longest"`
	// Pairs names the models to choose from, and Pair is the place of the chosen one.
	Pairs []string `json:"pairs"`
	Pair  int      `json:"pair"`
	// AsksForKey adds a field for the server's key.
	AsksForKey bool `json:"asksForKey"`
	// Problem says why the last request was refused.
	Problem string `json:"problem"`
}

// FormAlone writes the live page with no sentence on it.
func FormAlone(w io.Writer, form Form) error {
	before, after, err := pageAroundData(true)
	if err != nil {
		return err
	}
	empty := &tables{Title: form.Pairs[form.Pair], Features: []string{}, Weights: []float64{}, Form: &form}
	return writeJSON(w, before+`{"sentences":[],"tables":`, empty, "}"+after)
}

// Live writes the live page for what was typed into a form. It ends as [HTML] does.
func Live(ctx context.Context, w io.Writer, weighing *translate.Weighing, form Form) error {
	input, err := typedInput(weighing.Model, form.Sentence)
	if err != nil {
		return err
	}
	e, err := weighing.Engine(input, translate.AllFeatures)
	if err != nil {
		return err
	}
	return HTML(ctx, w, e, form.Pairs[form.Pair], Options{K: liveTranslations, form: &form})
}

// typedInput reads what was typed. A model that cannot read raw text also takes a
// tree, which is the only way to give it one.
func typedInput(m *translate.Model, sentence string) (*translate.Input, error) {
	const name = "the sentence"
	if m.ReadsRawText() || !strings.HasPrefix(strings.TrimSpace(sentence), "(") {
		return m.NewTexts(name, []string{sentence})
	}
	text, err := textio.NewReader(strings.NewReader(strings.Join(strings.Fields(sentence), " ")), name)
	if err != nil {
		return nil, err
	}
	return m.NewInput(text, "")
}

// reference returns what to force for a sentence, and whether there is anything.
func (o Options) reference(m *translate.Model, s *translate.Sentence) (reference translate.Reference, isGiven bool, err error) {
	if o.References != nil {
		return o.References.At(s.ID), true, nil
	}
	typed := strings.TrimSpace(cmp.Or(o.form, &Form{}).Translation)
	if typed == "" {
		return reference, false, nil
	}
	reference, err = m.TypedReference(s, typed)
	return reference, true, err
}
