package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
)

// Formats names the output formats.
var Formats = []string{"text", "nbest", "json", "tree", "factored", "zmert"}

// result is one entry of a sentence's list. One with no translation keeps the
// place of a sentence that has none.
type result struct {
	translation *transducer.Translation
	searched    *certificate
	forced      *transducer.Forced
}

// certificate is what a search knows of a result.
type certificate struct {
	exact   bool
	bounded bool
	gap     float64 // to the bound, if bounded
}

// printer holds what all pages of a run share.
type printer struct {
	Output
	write  func(*page, result)
	names  []string // of the features
	order  []int32  // the features of the zmert format; -1 for an unknown one
	trees  string
	casing *casing.Model
	// lowercased tells a lower-cased model from a truecased one.
	lowercased bool
}

func (e *Engine) newPrinter(o Output) (*printer, error) {
	settings := &e.Model.Settings
	p := &printer{Output: o, names: e.Scorer.Features(), trees: cmp.Or(settings.Trees, "penn"), lowercased: settings.Lowercase}
	if p.trees == "conllu" {
		p.trees = "conllu:ud"
	}
	if o.Format == "" {
		if o.Format = "nbest"; o.K == 1 {
			o.Format = "text"
		}
	}
	if o.Format == "tree" && settings.Flat {
		e.Warn(e.Model.Dir + ": the rules write strings, so the shape of the output trees means nothing: train on target trees with --learner mbot or stsg")
	}
	if strings.HasPrefix(o.Format, "factored") {
		p.trees, o.Format = o.Format, "tree"
	}
	p.write = map[string]func(*page, result){
		"text": (*page).line, "nbest": (*page).nbest, "json": (*page).json, "tree": (*page).tree, "zmert": (*page).zmert,
	}[o.Format]
	if p.write == nil {
		return nil, fmt.Errorf("there is no output format %q", o.Format)
	}
	for _, w := range e.Weights {
		p.order = append(p.order, e.Scorer.Feature(w.Name))
	}
	if _, err := treebank.NewWriter(new(bytes.Buffer), p.trees); err != nil {
		return nil, fmt.Errorf("%s: trees: %w", e.Model.Dir, err)
	}
	if !o.Recase && !o.Detokenize {
		return p, nil
	}
	if p.casing = new(casing.Model); settings.Casing == "" {
		return p, nil
	}
	var err error
	p.casing, err = casing.Open(e.Model.Path(settings.Casing))
	return p, err
}

// page is the output for one sentence.
type page struct {
	*printer
	sentence *Sentence
	text     []byte
	rank     int    // of the next result
	note     string // for the log
	err      error
}

func (p *page) add(r result) {
	p.write(p, r)
	p.rank++
}

func (p *page) put(s string) { p.text = append(p.text, s...) }

// recased returns the words of a target tree, with their case restored on request.
func (p *page) recased(target *tree.Tree) []string {
	s := casing.FromTree(target)
	switch {
	case !p.Recase:
		return s.Words
	case p.lowercased:
		return p.casing.Recase(s, textio.Fields(p.sentence.Written))
	}
	return p.casing.Capitalize(s.Words)
}

// words writes the text of a translation.
func (p *page) words(t *transducer.Translation) {
	switch {
	case t == nil:
	case p.Detokenize:
		p.put(p.casing.Detokenize(p.recased(t.Tree())))
	case p.Recase:
		p.put(strings.Join(p.recased(t.Tree()), " "))
	default:
		p.text = t.Append(p.text)
	}
}

func (p *page) line(r result) {
	p.words(r.translation)
	p.put("\n")
}

const separator = " ||| "

// escapeSeparator keeps a word from passing for a separator, as Moses does.
func escapeSeparator(text string) string {
	return strings.ReplaceAll(text, "|||", "&#124;&#124;&#124;")
}

// fields starts a line of the n-best formats.
func (p *page) fields(t *transducer.Translation) {
	p.text = append(strconv.AppendInt(p.text, int64(p.sentence.ID), 10), separator...)
	start := len(p.text)
	p.words(t)
	if words := p.text[start:]; bytes.IndexByte(words, '|') >= 0 {
		p.text = append(p.text[:start], escapeSeparator(string(words))...)
	}
	p.put(" |||")
}

func (p *page) nbest(r result) {
	t := cmp.Or(r.translation, &transducer.Translation{})
	p.fields(r.translation)
	for _, f := range t.Features {
		p.text = append(append(append(p.text, ' '), p.names[f.Feature]...), '=', ' ')
		p.text = appendNumber(p.text, f.Value)
	}
	p.text = appendNumber(append(p.text, separator...), t.Score)
	if r.forced != nil {
		p.put(separator + "derivations= " + r.forced.Count.String())
		if r.translation != nil {
			p.text = appendNumber(append(p.text, " log_sum= "...), r.forced.LogSum)
		}
	}
	p.put("\n")
}

// zmert writes every value without its name, in the order of the weights file.
func (p *page) zmert(r result) {
	t := cmp.Or(r.translation, &transducer.Translation{})
	p.fields(r.translation)
	for _, feature := range p.order {
		value := 0.0
		if i := slices.IndexFunc(t.Features, func(v transducer.Value) bool { return v.Feature == feature }); i >= 0 {
			value = t.Features[i].Value
		}
		p.text = appendNumber(append(p.text, ' '), value)
	}
	p.text = append(appendNumber(append(p.text, separator...), t.Score), '\n')
}

func (p *page) tree(r result) {
	var target *tree.Tree
	if r.translation != nil {
		target = r.translation.Tree()
		words := p.recased(target)
		for i, leaf := range target.Leaves() {
			leaf.Label = words[i]
		}
	}
	id := strconv.Itoa(p.sentence.ID)
	if p.K > 1 {
		id += "." + strconv.Itoa(p.rank)
	}
	out := bytes.NewBuffer(p.text)
	w, err := treebank.NewWriter(out, p.trees)
	if err == nil {
		err = w.Write(treebank.Sentence{Forest: target.Forest(), ID: id})
	}
	p.text, p.err = out.Bytes(), errors.Join(p.err, err)
}
