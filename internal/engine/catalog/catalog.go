// Package catalog fills the untranslated entries of a PO file.
//
// Each missing msgstr is one sentence of an input or a store, with its directives
// masked. It gets the memory's translation if there is one that fits the entry, and
// else the best of the forest's that does.
package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/locale"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/internal/text/po"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
)

// Format names a catalogue among the formats of input.
const Format = "po"

// memoryComment marks an entry whose translations all come from the memory.
const memoryComment = "Coppice: from the translation memory"

// alternatives is how many translations are tried if the best does not fit its entry.
const alternatives = 50

// Catalog is a PO file with the gaps that a model is to fill.
type Catalog struct {
	name  string
	model *translate.Model
	file  *po.File
	gaps  []gap
}

// gap is one missing msgstr.
type gap struct {
	entry   *po.Entry
	form    int
	segment memory.Segment
	masked  po.Masked
}

// Read reads a catalogue, which messages call by the given name.
func Read(m *translate.Model, in io.Reader, name string) (*Catalog, error) {
	if !m.ReadsRawText() {
		return nil, fmt.Errorf("%s: the model cannot read raw text, which a PO file holds: train it with --corpus or --raw", m.Dir)
	}
	content, err := textio.Decompressed(in)
	var data []byte
	if err == nil {
		data, err = io.ReadAll(content)
	}
	if err != nil {
		return nil, &textio.Error{Name: name, Err: err}
	}
	c := &Catalog{name: name, model: m}
	if c.file, err = po.Parse(data, name, m.Options.Encoding); err != nil {
		return nil, err
	}
	for i := range c.file.Entries {
		if e := &c.file.Entries[i]; e.Untranslated() && e.ID != "" {
			c.addGaps(e)
		}
	}
	return c, nil
}

func (c *Catalog) addGaps(e *po.Entry) {
	for form, source := range c.file.Sources(e) {
		g := gap{entry: e, form: form, segment: memory.Segment{Source: source, Context: e.Context}, masked: e.Mask(norm.NFC.String(source))}
		if e.HasPlural {
			g.segment.Form = form + 1
		}
		c.gaps = append(c.gaps, g)
	}
}

// Input returns the sentences to decode.
func (c *Catalog) Input() (*translate.Input, error) {
	texts := make([]string, len(c.gaps))
	for i, g := range c.gaps {
		texts[i] = g.masked.Text
	}
	return c.model.NewSegments(c.name, texts)
}

// suggestion is what fills a gap, unless it has a problem.
type suggestion struct {
	text       string
	fromMemory bool
	problem    error
}

// Fill writes the file with its gaps filled. The engine's forests must be those of
// [Catalog.Input]. An entry that cannot be filled is logged and stays as it is, and Fill
// then ends with a [translate.BadSentencesError].
func (c *Catalog) Fill(ctx context.Context, e *translate.Engine, how search.Options, w io.Writer) error {
	if _, err := e.Rerank(how, false); err != nil {
		return err
	}
	speller, err := output.NewSpeller(e.Model, output.Style{})
	if err != nil {
		return err
	}
	if store, isStore := e.Forests.(*translate.Store); isStore && !c.isDecodedIn(store) {
		return fmt.Errorf("%s does not hold the untranslated entries of %s: decode that file again", store.Name(), c.name)
	}
	c.warnOfLanguage()

	f := filler{Catalog: c, engine: e, speller: speller, how: how}
	var suggestions []suggestion
	// The engine would log a problem by the number of its gap, where a user needs the line.
	err = translate.Map(ctx, e.Model.Silent(), e.Forests, "translating", f.suggest, func(s *translate.Sentence, found suggestion) error {
		found.problem = cmp.Or(errors.Unwrap(s.Err), s.Err, found.problem)
		suggestions = append(suggestions, found)
		return nil
	})
	if !translate.Completed(err) {
		return err
	}
	return c.write(w, suggestions)
}

func (c *Catalog) isDecodedIn(store *translate.Store) bool {
	if store.Len() != len(c.gaps) {
		return false
	}
	for id, g := range c.gaps {
		if s := store.Read(id); s.Err == nil && s.Written != g.masked.Text {
			return false
		}
	}
	return true
}

func (c *Catalog) warnOfLanguage() {
	wanted := locale.Normal(c.file.Header("Language"))
	languages := c.model.Settings.Languages
	if wanted != "" && len(languages) == 2 && !locale.Related(wanted, languages[1]) {
		c.model.Warn(fmt.Sprintf("%s is in the language %s, but the model translates into %s", c.name, wanted, languages[1]))
	}
}

// write writes the file, given a suggestion for each gap.
func (c *Catalog) write(w io.Writer, suggestions []suggestion) error {
	var fillings []po.Filling
	var tally translate.BadSentencesError
	remembered := 0
	for first := 0; first < len(c.gaps); {
		entry := c.gaps[first].entry
		forms := suggestions[first : first+len(c.file.Sources(entry))]
		first += len(forms)
		tally.Total++
		if bad := slices.IndexFunc(forms, func(s suggestion) bool { return s.problem != nil }); bad >= 0 {
			tally.Bad++
			c.model.Log.Error(fmt.Sprintf("%s:%d: left untranslated: %v", c.name, entry.Line, forms[bad].problem))
			continue
		}
		filling := po.Filling{Entry: entry}
		for _, s := range forms {
			filling.Translations = append(filling.Translations, s.text)
		}
		if !slices.ContainsFunc(forms, func(s suggestion) bool { return !s.fromMemory }) {
			filling.Comment = memoryComment
			remembered++
		}
		fillings = append(fillings, filling)
	}
	data, err := c.file.Filled(fillings)
	if err == nil {
		_, err = w.Write(data)
	}
	if err != nil {
		return err
	}
	c.model.Log.Info(fmt.Sprintf("filled %d of %d untranslated entries, %d of them from the memory", len(fillings), tally.Total, remembered))
	if tally.Bad > 0 {
		return &tally
	}
	return nil
}

// filler finds suggestions. It is safe for concurrent use.
type filler struct {
	*Catalog
	engine  *translate.Engine
	speller *output.Speller
	how     search.Options
}

func (f filler) suggest(s *translate.Sentence) (suggestion, error) {
	g := f.gaps[s.ID]
	remembered, err := f.model.Remembered(s, g.segment)
	if err != nil {
		return suggestion{}, err
	}
	for _, text := range remembered {
		if found := f.fit(g, text); found.problem == nil {
			found.fromMemory = true
			return found, nil
		}
	}
	if s.Forest.Input().Empty() { // It is all white space.
		return f.fit(g, g.segment.Source), nil
	}
	return f.search(s, g)
}

// search returns the best translation that fits a gap. If none of the alternatives does,
// it takes the best and puts its directives back into the order of the source.
func (f filler) search(s *translate.Sentence, g gap) (suggestion, error) {
	chart, err := f.engine.Chart(s)
	if err != nil {
		return suggestion{}, err
	}
	best, how := "", f.how
	for _, how.K = range []int{1, alternatives} {
		if how.K > 1 && how.Repeats == rerank.Keep {
			how.Repeats = rerank.Drop
		}
		found, err := f.engine.Search(chart, s.Stoppable(how))
		if err != nil {
			return suggestion{}, err
		}
		for _, t := range found.Translations {
			text := string(f.speller.AppendText(nil, s, t))
			if candidate := f.unmask(g, text); candidate.problem == nil {
				return candidate, nil
			}
			best = cmp.Or(best, text)
		}
	}
	return f.unmask(g, g.masked.InOrder(best)), nil
}

var errUnfit = errors.New("found no translation with the directives and line ends of the source")

func (f filler) unmask(g gap, translation string) suggestion {
	text, ok := g.masked.Unmask(translation)
	if !ok || strings.TrimSpace(text) == "" {
		return suggestion{problem: errUnfit}
	}
	return f.fit(g, text)
}

// fit returns a text as the file can hold it.
func (f filler) fit(g gap, text string) suggestion {
	text, err := f.file.Spell(text)
	if err == nil && !f.file.Fits(g.entry, g.form, text) {
		err = errUnfit
	}
	return suggestion{text: text, problem: err}
}
