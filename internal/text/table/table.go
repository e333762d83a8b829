// Package table reads pairs of texts from TSV and CSV, as people and spreadsheets
// write them.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/locale"
)

// Table is a list of texts with their translations.
type Table struct {
	// Source and Target are the languages that a header names, or "".
	Source, Target string
	Rows           []Row
}

// Row is a row that is not blank. Either of its texts may be.
type Row struct {
	Line           int
	Source, Target string
	// Context and Fuzzy come from the columns that a header calls so.
	Context string
	Fuzzy   bool
}

// Options say what kind of table to expect.
type Options struct {
	// CSV says that commas or semicolons may part the cells. Otherwise tabs do.
	CSV bool
	// Notes lets a row have more cells than two, and a line that starts with "#" and
	// has no tab be a comment.
	Notes bool
	// Encoding is that of a file that is not Unicode.
	Encoding string
}

// record is a row as its cells, without the blank ones at its end.
type record struct {
	line  int
	cells []string
	// width counts the blank ones too.
	width int
}

// Read reads a table, which messages call by the given name.
func Read(in io.Reader, name string, o Options) (*Table, error) {
	text, err := textio.ReadVerbatim(in, name, o.Encoding)
	if err != nil {
		return nil, err
	}
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	var records []record
	if o.CSV {
		records, err = splitCSV(text)
	} else {
		records = splitTSV(text)
	}
	if syntax := new(csv.ParseError); errors.As(err, &syntax) {
		return nil, &textio.Error{Name: name, Line: syntax.StartLine, Err: fmt.Errorf(`%w; put such a cell in quotes, and write a quotation mark in it as ""`, syntax.Err)}
	}
	if o.Notes {
		records = slices.DeleteFunc(records, func(r record) bool { return r.width == 1 && strings.HasPrefix(r.cells[0], "#") })
	}
	t, columns := new(Table), twoColumns
	// A title above a header has one cell.
	first := slices.IndexFunc(records, func(r record) bool { return len(r.cells) > 1 })
	if first >= 0 && t.readHeader(records[first].cells, &columns) {
		records = records[first+1:]
	}
	for _, r := range records {
		if r.width < 2 || len(r.cells) > columns.count && !o.Notes {
			separator := map[bool]string{false: "a tab", true: "a comma or a semicolon"}[o.CSV]
			return nil, &textio.Error{Name: name, Line: r.line, Err: fmt.Errorf(
				"found %d cells, want %d: a text and its translation, with %s between them", len(r.cells), columns.count, separator)}
		}
		t.Rows = append(t.Rows, columns.row(r))
	}
	return t, nil
}

func appendRecord(records []record, line int, cells []string) []record {
	r := record{line: line, cells: cells, width: len(cells)}
	for len(r.cells) > 0 && strings.TrimSpace(r.cells[len(r.cells)-1]) == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	if len(r.cells) == 0 {
		return records
	}
	return append(records, r)
}

// splitTSV takes quotation marks for text, as most programs that write TSV mean them.
// A spreadsheet's quoting is undone only if the whole file keeps its rules and shows a
// reason for it: a cell with a quotation mark, a tab or a line end, or no cell without quotes.
func splitTSV(text string) (records []record) {
	line, allQuoted := 0, true
	for content := range strings.Lines(text) {
		line++
		records = appendRecord(records, line, strings.Split(strings.TrimRight(content, "\r\n"), "\t"))
	}
	for _, r := range records {
		allQuoted = allQuoted && !slices.ContainsFunc(r.cells, func(cell string) bool { return !strings.HasPrefix(cell, `"`) })
	}
	needsQuotes := func(r record) bool { return strings.ContainsAny(strings.Join(r.cells, ""), "\"\t\n") }
	if unquoted, err := splitQuoted(text, '\t', false); err == nil && (allQuoted || slices.ContainsFunc(unquoted, needsQuotes)) {
		return unquoted
	}
	return records
}

// splitCSV takes the separator that a first line "sep=" names, or else the one under
// which the most rows are as wide as the first.
func splitCSV(text string) (best []record, err error) {
	if first, rest, _ := strings.Cut(text, "\n"); len(strings.TrimSuffix(first, "\r")) == len("sep=;") && strings.HasPrefix(first, "sep=") {
		return splitQuoted("\n"+rest, rune(first[len("sep=")]), false)
	}
	most := -1
	for _, separator := range ",;\t" {
		records, splitErr := splitQuoted(text, separator, false)
		isTight := func(r record) bool { return len(r.cells) > 1 && !strings.HasPrefix(r.cells[1], " ") }
		if separator != '\t' && !slices.ContainsFunc(records, isTight) { // Each separator has a space after it.
			records, splitErr = splitQuoted(text, separator, true)
		}
		regular := 0
		for _, r := range records {
			if r.width > 1 && r.width == records[0].width {
				regular++
			}
		}
		if regular > most || regular == most && regular > 0 && records[0].width == 2 && best[0].width > 2 {
			most, best, err = regular, records, splitErr
		}
	}
	return best, err
}

// splitQuoted returns the records before the first error too.
func splitQuoted(text string, separator rune, trim bool) (records []record, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord, reader.TrimLeadingSpace = -1, trim
	if strings.ContainsRune(",;\t|", separator) {
		reader.Comma = separator
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return records, err
		}
		line, _ := reader.FieldPos(0)
		records = appendRecord(records, line, cells)
	}
}

// columns holds the position of each column, or -1.
type columns struct{ source, target, context, fuzzy, count int }

var twoColumns = columns{source: 0, target: 1, context: -1, fuzzy: -1, count: 2}

func (c columns) row(r record) Row {
	cell := func(column int) string {
		if column < 0 || column >= len(r.cells) {
			return ""
		}
		return r.cells[column]
	}
	fuzzy := slices.Contains([]string{"true", "1", "yes"}, strings.ToLower(cell(c.fuzzy)))
	return Row{Line: r.line, Source: cell(c.source), Target: cell(c.target), Context: cell(c.context), Fuzzy: fuzzy}
}

// readHeader reports whether a row is a header, which names the columns or their languages.
func (t *Table) readHeader(cells []string, c *columns) bool {
	find := func(names ...string) int {
		return slices.IndexFunc(cells, func(cell string) bool { return slices.Contains(names, strings.ToLower(strings.TrimSpace(cell))) })
	}
	source := find("source", "src", "msgid", "original", "term")
	target := find("target", "tgt", "trg", "msgstr", "translation")
	if source >= 0 && target >= 0 {
		*c = columns{source, target, find("context", "msgctxt"), find("fuzzy"), len(cells)}
		return true
	}
	if len(cells) < 2 {
		return false
	}
	from, to := locale.Guess(cells[0]), locale.Guess(cells[1])
	if from == "" || to == "" || from == to {
		return false
	}
	t.Source, t.Target = from, to
	if !slices.ContainsFunc(cells[2:], func(cell string) bool { return locale.Guess(cell) != "" }) {
		c.count = len(cells) // The other columns are notes, and no further languages.
	}
	return true
}
