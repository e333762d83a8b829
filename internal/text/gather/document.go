package gather

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/locale"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/internal/text/po"
	"github.com/coppice-mt/coppice/internal/text/table"
	"github.com/coppice-mt/coppice/internal/text/tmx"
)

// document is a file of any format, as a table with a column for each language.
type document struct {
	name string
	// languages holds the code of each column, or "". The source, if it is known, is first.
	languages []string
	// usualSource is the language of a first column that has no code, unless the user names one.
	usualSource string
	entries     []entry
	Skipped
}

// entry is a row of a document.
type entry struct {
	line    int
	texts   []cell
	context string
	form    int
}

type cell struct {
	column int
	text   string
}

func pairOf(source, target string) []cell { return []cell{{0, source}, {1, target}} }

// text returns the text in the first of some columns that is not blank, or "".
func (e entry) text(columns []int) string {
	for _, column := range columns {
		for _, c := range e.texts {
			if c.column == column && strings.TrimSpace(c.text) != "" {
				return c.text
			}
		}
	}
	return ""
}

func (d *document) check(e entry, u memory.Unit, o Options) error {
	if err := cmp.Or(o.Check(u.Source), o.Check(u.Target)); err != nil {
		return &textio.Error{Name: d.name, Line: e.line, Err: err}
	}
	return nil
}

// A reader reads a file of one format.
type reader func(in io.Reader, name, encoding string) (*document, error)

// readers goes by the extension of a file's name.
var readers = map[string]reader{".po": readPO, ".tmx": readTMX, ".tsv": readTSV, ".tab": readTSV, ".csv": readCSV}

func readPO(in io.Reader, name, encoding string) (*document, error) {
	data, err := io.ReadAll(in)
	if err != nil {
		return nil, &textio.Error{Name: name, Err: err}
	}
	f, err := po.Parse(data, name, encoding)
	if err != nil {
		return nil, err
	}
	languages := []string{locale.Normal(f.Header("X-Source-Language")), locale.Normal(f.Header("Language"))}
	d := &document{name: name, languages: languages, usualSource: "en", Skipped: Skipped{Obsolete: f.Obsolete}}
	for i := range f.Entries {
		switch e := &f.Entries[i]; {
		case e.Untranslated():
			d.Empty++
		case e.Fuzzy():
			d.Fuzzy++
		default:
			d.addMessage(f, e)
		}
	}
	return d, nil
}

// addMessage adds an entry for each form of a message.
func (d *document) addMessage(f *po.File, e *po.Entry) {
	add := func(source, target string, form int) {
		d.entries = append(d.entries, entry{line: e.Line, texts: pairOf(source, target), context: e.Context, form: form})
	}
	if !e.HasPlural {
		add(e.ID, e.Translations[0], 0)
		return
	}
	sources := f.Sources(e)
	for form, target := range e.Translations[:min(len(sources), len(e.Translations))] {
		add(sources[form], target, form+1)
	}
	// A language with one form has that for the singular too.
	if len(sources) == 1 && e.ID != e.Plural && f.Fits(e, 0, e.ID) {
		add(e.ID, e.Translations[0], 1)
	}
}

func readTMX(in io.Reader, name, encoding string) (*document, error) {
	f, err := tmx.Read(in, name, encoding)
	if err != nil {
		return nil, err
	}
	d := &document{name: name}
	columns := map[string]int{}
	for _, u := range f.Units {
		e := entry{line: u.Line}
		for _, v := range u.Variants {
			code := cmp.Or(locale.Normal(v.Language), v.Language)
			if _, known := columns[code]; !known {
				columns[code], d.languages = len(d.languages), append(d.languages, code)
			}
			e.texts = append(e.texts, cell{columns[code], v.Text})
		}
		d.entries = append(d.entries, e)
	}
	source := slices.Index(d.languages, locale.Normal(f.Source))
	if source < 0 {
		source = slices.IndexFunc(d.languages, func(code string) bool { return locale.Related(code, locale.Normal(f.Source)) })
	}
	d.putFirst(max(source, 0))
	return d, nil
}

// putFirst swaps a column with the first.
func (d *document) putFirst(column int) {
	if column == 0 {
		return
	}
	d.languages[0], d.languages[column] = d.languages[column], d.languages[0]
	for _, e := range d.entries {
		for i, c := range e.texts {
			if c.column == 0 || c.column == column {
				e.texts[i].column = column - c.column
			}
		}
	}
}

func readTSV(in io.Reader, name, encoding string) (*document, error) {
	return readTable(in, name, table.Options{Encoding: encoding})
}

func readCSV(in io.Reader, name, encoding string) (*document, error) {
	return readTable(in, name, table.Options{CSV: true, Encoding: encoding})
}

func readTable(in io.Reader, name string, o table.Options) (*document, error) {
	t, err := table.Read(in, name, o)
	if err != nil {
		return nil, err
	}
	d := &document{name: name, languages: []string{t.Source, t.Target}}
	for _, row := range t.Rows {
		if row.Fuzzy {
			d.Fuzzy++
		} else {
			d.entries = append(d.entries, entry{line: row.Line, texts: pairOf(row.Source, row.Target), context: row.Context})
		}
	}
	return d, nil
}
