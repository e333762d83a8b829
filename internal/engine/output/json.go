package output

import (
	"encoding/json"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/transducer"
)

// object is a line of the json format.
type object struct {
	ID       int                `json:"id"`
	Rank     int                `json:"rank"`
	Text     string             `json:"text"`
	Score    float64            `json:"score"`
	Features map[string]float64 `json:"features"`

	// Memory says that the text is that of the translation memory.
	Memory bool `json:"memory,omitempty"`

	Exact *bool    `json:"exact,omitempty"`
	Gap   *float64 `json:"gap,omitempty"`

	Reachable   *bool       `json:"reachable,omitempty"`
	Derivations json.Number `json:"derivations,omitempty"`
	LogSum      *float64    `json:"log_sum,omitempty"`
	Missing     []string    `json:"missing,omitempty"`
	Inexact     []string    `json:"inexact,omitempty"`

	*Marks

	Error string `json:"error,omitempty"`
}

func (p *Page) writeJSON(r translate.Result) error {
	o := object{ID: p.Sentence.ID, Rank: p.rank, Features: map[string]float64{}}
	switch t := r.Translation; {
	case t != nil:
		o.Text = string(p.printer.AppendText(nil, p.Sentence, t))
		o.Score = t.Score
		_, o.Memory = p.Sentence.Recalled(t)
		for _, f := range t.Features {
			o.Features[p.printer.features[f.Feature]] = f.Value
		}
	case p.Sentence.Err != nil:
		o.Error = p.Sentence.Err.Error()
	case p.Sentence.Uncovered():
		o.Error = "the rules give no translation"
	}
	if r.Proof != nil {
		// An empty sentence has nothing to search, so its empty result is exact.
		isEmptySentence := r.Translation == nil && o.Error == ""
		o.Exact = new(r.Proof.Exact || isEmptySentence)
		if r.Proof.Bounded {
			o.Gap = &r.Proof.Gap
		}
	}
	if r.Forced != nil {
		o.describeForcing(r.Forced)
	}
	var err error
	if o.Marks, err = p.marks(r); err != nil {
		return err
	}
	encoder := json.NewEncoder(p)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(o)
}

func (o *object) describeForcing(f *transducer.Forced) {
	reachable := f.Count.Sign() > 0
	o.Reachable = &reachable
	o.Derivations = json.Number(f.Count.String())
	o.Missing = f.Missing
	if reachable {
		o.LogSum = &f.LogSum
		o.Exact = new(f.Inexact == nil)
		o.Inexact = f.Inexact
	}
}
