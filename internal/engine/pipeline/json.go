package pipeline

import (
	"bytes"
	"encoding/json"
	"errors"

	"github.com/coppice-mt/coppice/transducer"
)

// object is a line of the json format.
type object struct {
	ID       int                `json:"id"`
	Rank     int                `json:"rank"`
	Text     string             `json:"text"`
	Score    float64            `json:"score"`
	Features map[string]float64 `json:"features"`

	Exact *bool    `json:"exact,omitempty"`
	Gap   *float64 `json:"gap,omitempty"`

	Reachable   *bool       `json:"reachable,omitempty"`
	Derivations json.Number `json:"derivations,omitempty"`
	LogSum      *float64    `json:"log_sum,omitempty"`
	Missing     []string    `json:"missing,omitempty"`

	// Tree and Weight are those of a derivation of a tree grammar.
	Tree   string   `json:"tree,omitempty"`
	Weight *float64 `json:"weight,omitempty"`

	Error string `json:"error,omitempty"`
}

func (p *page) json(r result) {
	o := object{ID: p.sentence.ID, Rank: p.rank, Features: map[string]float64{}}
	if t := r.translation; t != nil {
		start := len(p.text)
		p.words(t)
		o.Text, o.Score, p.text = string(p.text[start:]), t.Score, p.text[:start]
		for _, f := range t.Features {
			o.Features[p.names[f.Feature]] = f.Value
		}
	} else if p.sentence.Err != nil {
		o.Error = p.sentence.Err.Error()
	} else if p.sentence.Uncovered() {
		o.Error = "the rules give no translation"
	}
	if c := r.searched; c != nil {
		o.Exact = new(c.exact || r.translation == nil && o.Error == "")
		if c.bounded {
			o.Gap = &c.gap
		}
	}
	if r.forced != nil {
		o.describe(r.forced)
	}
	text, err := o.append(p.text)
	p.text, p.err = text, errors.Join(p.err, err)
}

func (o *object) describe(f *transducer.Forced) {
	o.Reachable, o.Derivations, o.Missing = new(f.Count.Sign() > 0), json.Number(f.Count.String()), f.Missing
	if *o.Reachable {
		o.LogSum = &f.LogSum
	}
}

func (o *object) append(text []byte) ([]byte, error) {
	out := bytes.NewBuffer(text)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(o)
	return out.Bytes(), err
}
