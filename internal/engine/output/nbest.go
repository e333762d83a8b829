package output

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/transducer"
)

const separator = " ||| "

// EscapeSeparator keeps a word from passing for a separator, as Moses does.
func EscapeSeparator(text string) string {
	return strings.ReplaceAll(text, "|||", "&#124;&#124;&#124;")
}

// writeNBest writes a line of Moses's n-best format.
func (p *Page) writeNBest(r translate.Result) error {
	p.startEntry(r.Translation)
	t := cmp.Or(r.Translation, &transducer.Translation{})
	for _, f := range t.Features {
		p.put(" ")
		p.put(p.printer.features[f.Feature])
		p.put("= ")
		p.putNumber(f.Value)
	}
	p.put(separator)
	p.putNumber(t.Score)
	if r.Forced != nil {
		p.put(separator + "derivations= " + r.Forced.Count.String())
	}
	if r.Forced != nil && r.Translation != nil {
		p.put(" log_sum= ")
		p.putNumber(r.Forced.LogSum)
	}
	p.put("\n")
	return nil
}

// writeZMERT writes every value without its name, in the order of the weights file.
func (p *Page) writeZMERT(r translate.Result) error {
	p.startEntry(r.Translation)
	t := cmp.Or(r.Translation, &transducer.Translation{})
	for _, feature := range p.printer.columns {
		p.put(" ")
		p.putNumber(valueOf(t, feature))
	}
	p.put(separator)
	p.putNumber(t.Score)
	p.put("\n")
	return nil
}

func valueOf(t *transducer.Translation, feature int32) float64 {
	i := slices.IndexFunc(t.Features, func(v transducer.Value) bool { return v.Feature == feature })
	if i < 0 {
		return 0
	}
	return t.Features[i].Value
}

// startEntry writes the sentence's number and the translation, which start a line
// in both formats.
func (p *Page) startEntry(t *transducer.Translation) {
	p.Text = strconv.AppendInt(p.Text, int64(p.Sentence.ID), 10)
	p.put(separator)
	start := len(p.Text)
	p.Text = p.printer.AppendText(p.Text, p.Sentence, t)
	if words := p.Text[start:]; bytes.IndexByte(words, '|') >= 0 {
		p.Text = append(p.Text[:start], EscapeSeparator(string(words))...)
	}
	p.put(" |||")
}

func (p *Page) putNumber(v float64) { p.Text = appendNumber(p.Text, v) }
