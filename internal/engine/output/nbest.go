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
	p.startEntry(r.Translation, p.printer.appendLine)
	t := cmp.Or(r.Translation, &transducer.Translation{})
	p.putFeatures(t.Features)
	p.put(separator)
	p.putNumber(t.Score)
	if r.Forced != nil {
		p.put(separator + "derivations= " + r.Forced.Count.String())
	}
	if r.Forced != nil && r.Translation != nil {
		p.put(" log_sum= ")
		p.putNumber(r.Forced.LogSum)
		if r.Forced.Inexact != nil {
			p.put(" exact= 0")
		}
	}
	p.put("\n")
	return nil
}

// putFeatures writes the features of a translation, with a 0 for each dense one
// that it lacks.
func (p *Page) putFeatures(features []transducer.Value) {
	dense := p.printer.dense
	for len(features) > 0 || len(dense) > 0 {
		var next transducer.Value
		if len(dense) == 0 || len(features) > 0 && features[0].Feature <= dense[0] {
			next, features = features[0], features[1:]
		} else {
			next.Feature = dense[0]
		}
		if len(dense) > 0 && dense[0] == next.Feature {
			dense = dense[1:]
		}
		p.put(" ")
		p.put(p.printer.features[next.Feature])
		p.put("= ")
		p.putNumber(next.Value)
	}
}

// mostDense is more dense features than line searches can tune. A table that has
// more has sparse features, whatever their names.
const mostDense = 200

// denseFeatures returns the features that Moses's mert takes by their position in a
// line, so that no line may leave one out: those whose names have no underscore.
// Most inputs have no parse scores, so that feature counts only if it has a weight.
func denseFeatures(names []string, weighted []int32) (dense []int32) {
	for id, name := range names {
		if !strings.Contains(name, "_") && (name != transducer.ParseFeature || slices.Contains(weighted, int32(id))) {
			dense = append(dense, int32(id))
		}
	}
	if len(dense) > mostDense {
		return nil
	}
	return dense
}

// writeZMERT writes every value without its name, in the order of the weights file.
func (p *Page) writeZMERT(r translate.Result) error {
	p.startEntry(r.Translation, p.printer.appendForTuning)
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
func (p *Page) startEntry(t *transducer.Translation, appendWords func([]byte, *translate.Sentence, *transducer.Translation) []byte) {
	p.Text = strconv.AppendInt(p.Text, int64(p.Sentence.ID), 10)
	p.put(separator)
	start := len(p.Text)
	p.Text = appendWords(p.Text, p.Sentence, t)
	if words := p.Text[start:]; bytes.IndexByte(words, '|') >= 0 {
		p.Text = append(p.Text[:start], EscapeSeparator(string(words))...)
	}
	p.put(" |||")
}

func (p *Page) putNumber(v float64) { p.Text = appendNumber(p.Text, v) }
