package output

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Formats names the output formats.
var Formats = []string{"text", "nbest", "json", "tree", "factored", "zmert"}

// Printer prints the answers to one question in one format.
type Printer struct {
	*Speller
	engine   *translate.Engine
	question translate.Question
	// write is the method of a page that writes a result in the format.
	write func(*Page, translate.Result) error
	// showsRemarks is false if the format itself says why a translation is missing.
	showsRemarks bool

	// features holds the name of each feature.
	features []string
	// dense holds the features that every line of the nbest format has, in order.
	dense []int32
	// columns holds the features of the zmert format, with -1 for an unknown one.
	columns []int32
	// trees is the treebank format in which target trees are written.
	trees string

	// pages holds pages that have been written out, so that their memory is reused.
	pages sync.Pool
}

// NewPrinter returns a printer for one of the [Formats]. The format "" is text
// for one result a sentence, and nbest for more.
func NewPrinter(e *translate.Engine, q translate.Question, format string, style Style) (*Printer, error) {
	if format == "zmert" { // That is for tuning, which must see the rules' own translations.
		q = q.WithoutMemory()
	}
	p := &Printer{engine: e, question: q, features: e.Scorer.Features(), showsRemarks: format != "json"}
	if err := p.chooseFormat(format); err != nil {
		return nil, err
	}
	if _, err := treebank.NewWriter(new(bytes.Buffer), p.trees); err != nil {
		return nil, fmt.Errorf("%s: trees: %w", e.Model.Dir, err)
	}
	for _, w := range e.Weights.List {
		p.columns = append(p.columns, e.Scorer.Feature(w.Name))
	}
	if !e.Model.Settings.PredatesFirstPass() { // A model of format 1 prints what it printed.
		p.dense = denseFeatures(p.features, p.columns)
	}
	p.pages.New = func() any { return &Page{printer: p} }
	var err error
	p.Speller, err = NewSpeller(e.Model, style)
	return p, err
}

func (p *Printer) chooseFormat(format string) error {
	m := p.engine.Model
	p.trees = cmp.Or(m.Settings.Trees, "penn")
	if p.trees == "conllu" {
		p.trees = "conllu:rooted"
	}
	switch {
	case format == "text", format == "" && p.question.K == 1:
		p.write = (*Page).writeLine
	case format == "nbest", format == "":
		p.write = (*Page).writeNBest
	case format == "zmert":
		p.write = (*Page).writeZMERT
	case format == "json":
		p.write = (*Page).writeJSON
	case format == "tree":
		p.write = (*Page).writeTree
		if p.question.TreeWarning != "" {
			m.Warn(p.question.TreeWarning)
		}
		if m.Settings.Flat {
			m.Warn(m.Dir + ": the rules write strings, so the shape of the output trees means nothing: train on target trees with --learner mbot or stsg")
		}
	case strings.HasPrefix(format, "factored"):
		p.write = (*Page).writeTree
		p.trees = format
	default:
		return fmt.Errorf("found the output format %q, want one of %s", format, strings.Join(Formats, ", "))
	}
	return nil
}

// Print writes the page of each sentence, and ends as [translate.Map] does.
func (p *Printer) Print(ctx context.Context, w io.Writer) error {
	// Whoever feeds a pipe may be waiting for the answer to the last sentence.
	flush := func() error { return nil }
	input, isInput := p.engine.Forests.(*translate.Input)
	if buffer, isBuffer := w.(interface{ Flush() error }); isBuffer && isInput && input.Live() {
		flush = buffer.Flush
	}
	return p.Pages(ctx, func(page *Page) error {
		if _, err := w.Write(page.Text); err != nil {
			return err
		}
		return flush()
	})
}

// Pages calls emit with the page of each sentence, in order. A page is valid only
// during that call.
func (p *Printer) Pages(ctx context.Context, emit func(*Page) error) error {
	return translate.Ask(ctx, p.engine, p.question, p.newPage, func(_ *translate.Sentence, page *Page) error {
		defer p.pages.Put(page)
		if page.Remark != "" {
			p.engine.Model.Log.Info(page.Remark)
		}
		return emit(page)
	})
}

func (p *Printer) newPage(s *translate.Sentence) *Page {
	page := p.pages.Get().(*Page)
	*page = Page{Sentence: s, Text: page.Text[:0], printer: p}
	return page
}

// Page is the printed output for one sentence.
type Page struct {
	Sentence *translate.Sentence
	Text     []byte
	// Remark, if set, is a line for the log.
	Remark string

	printer *Printer
	// rank is that of the next result, from 0.
	rank int
	// reviewer is made when the format first needs it.
	reviewer *translate.Reviewer
}

// Add writes the next result.
func (p *Page) Add(r translate.Result) error {
	if p.printer.showsRemarks && r.Remark != "" {
		p.Remark = r.Remark
	}
	err := p.printer.write(p, r)
	p.rank++
	return err
}

// Write appends to the page's text.
func (p *Page) Write(text []byte) (int, error) {
	p.Text = append(p.Text, text...)
	return len(text), nil
}

func (p *Page) put(s string) { p.Text = append(p.Text, s...) }

func (p *Page) writeLine(r translate.Result) error {
	p.Text = p.printer.appendLine(p.Text, p.Sentence, r.Translation)
	p.put("\n")
	return nil
}

func (p *Page) writeTree(r translate.Result) error {
	id := strconv.Itoa(p.Sentence.ID)
	if p.printer.question.K > 1 {
		id += "." + strconv.Itoa(p.rank)
	}
	w, err := treebank.NewWriter(p, p.printer.trees)
	if err != nil {
		return err
	}
	target := p.printer.sentence(p.Sentence, r.Translation)
	target.ID = id
	return w.Write(target)
}
