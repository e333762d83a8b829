package output

import (
	"math"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// Marks are the fields of the json format that review a translation.
type Marks struct {
	// Unknown and Dropped are words of the source, and Doubtful of the translation.
	Unknown    []Mark   `json:"unknown"`
	Dropped    []Mark   `json:"dropped"`
	Doubtful   []Mark   `json:"doubtful"`
	Confidence *float64 `json:"confidence,omitempty"`
}

// Mark is a word as the rules see it, with its position from 0.
type Mark struct {
	Word     string `json:"word"`
	Position int    `json:"position"`
}

// MarksOf reviews a result that has a translation. The marks share no memory with the model.
func MarksOf(m *translate.Model, reviewer *translate.Reviewer, r translate.Result) *Marks {
	t := r.Translation
	review := reviewer.Review(t, m.HasAllFeatures(r))
	source := func(i int) string { return review.Source[i] }
	target := func(j int) string { return strings.Clone(t.Chart.Text(t.Words[j])) }
	marks := &Marks{Unknown: mark(review.Unknown, source), Dropped: mark(review.Dropped, source), Doubtful: mark(review.Doubtful, target)}
	if review.Calibrated {
		marks.Confidence = new(math.Round(1000*review.Confidence) / 1000)
	}
	return marks
}

func mark(positions []int, wordAt func(int) string) []Mark {
	marks := make([]Mark, len(positions))
	for i, position := range positions {
		marks[i] = Mark{wordAt(position), position}
	}
	return marks
}

// marks returns nil if the rules gave no translation, or the model cannot review one.
func (p *Page) marks(r translate.Result) (_ *Marks, err error) {
	if _, isRecalled := p.Sentence.Recalled(r.Translation); r.Translation == nil || isRecalled {
		return nil, nil
	}
	m := p.printer.engine.Model
	if p.rank == 0 || p.reviewer == nil {
		if p.reviewer, err = m.NewReviewer(); p.reviewer == nil {
			return nil, err
		}
	}
	return MarksOf(m, p.reviewer, r), nil
}

// Model returns the model whose translations are spelled.
func (sp *Speller) Model() *translate.Model { return sp.model }
