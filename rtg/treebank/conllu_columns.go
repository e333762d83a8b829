package treebank

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// The ten fields of a CoNLL-U row.
const (
	idField = iota
	formField
	lemmaField
	tagField
	fineTagField
	featsField
	headField
	relationField
	depsField
	miscField
	conllFields
)

// leastFields is the width of a CoNLL-X file that stops after the relation.
const leastFields = relationField + 1

// row is a line of CoNLL-U, taken apart.
type row [conllFields]string

var fieldNames = row{"ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"}

// factorFields gives the field of each factor.
var factorFields = [tree.NumFactors]int{formField, lemmaField, tagField, fineTagField, featsField, relationField, depsField, miscField}

// layout says what the columns of a file hold, if not the ten fields in order.
type layout struct {
	// fields gives the field of each column. Of two columns for one field, the
	// first that is set counts.
	fields []int
	// others names the columns that are kept, though they have no field.
	others []string
}

// A column that has no field is either kept for writing or ignored.
const (
	keptColumn = -1 - iota
	ignoredColumn
)

var (
	// conll2009 has a gold and a predicted column for most fields.
	conll2009 = &layout{fields: []int{
		idField, formField, lemmaField, lemmaField, tagField, tagField, featsField, featsField,
		headField, headField, relationField, relationField,
	}}
	// coreNLP is what Stanford CoreNLP writes as "conll". Its fifth column holds named entities.
	coreNLP = &layout{fields: []int{idField, formField, lemmaField, fineTagField, ignoredColumn, headField, relationField}}
)

// columnsKey is the comment by which CoNLL-U Plus declares its layout.
const columnsKey = "global.columns"

// parseLayout reads the value of such a comment.
func parseLayout(names string) (*layout, error) {
	l := new(layout)
	for _, name := range textio.Fields(names) {
		field := slices.Index(fieldNames[:], strings.ToUpper(name))
		switch {
		case field < 0:
			field = keptColumn
			l.others = append(l.others, name)
		case slices.Contains(l.fields, field):
			return nil, fmt.Errorf("found the column %s twice in %s, want it once", name, columnsKey)
		}
		l.fields = append(l.fields, field)
	}
	if !slices.Contains(l.fields, formField) || l.fields[0] != idField {
		return nil, fmt.Errorf("found the columns %q in %s, want ID first, and FORM among them", excerpt(names), columnsKey)
	}
	return l, nil
}

// guessLayout knows two other layouts by their width and the place of their
// heads, given the first word of a sentence. It returns nil for the usual one.
func guessLayout(line string) *layout {
	line = textio.Trim(line)
	switch width := strings.Count(line, "\t") + 1; {
	case width == len(coreNLP.fields):
		if r, _, _ := coreNLP.split(line); isNumber(r[headField]) {
			return coreNLP
		}
	case width >= len(conll2009.fields):
		usual, _ := splitRow(line)
		if r, _, _ := conll2009.split(line); isNumber(r[headField]) && !isNumber(usual[headField]) {
			return conll2009
		}
	}
	return nil
}

func isNumber(s string) bool {
	_, err := strconv.ParseUint(s, 10, 32)
	return err == nil
}

// split returns the fields of a line, its kept columns, and its number of columns.
func (l *layout) split(line string) (r row, others []string, width int) {
	for i := range r {
		r[i] = unset
	}
	columns := strings.Split(textio.Trim(line), "\t")
	if len(columns) == 1 {
		columns = textio.Fields(line)
	}
	for i, field := range l.fields[:min(len(l.fields), len(columns))] {
		switch value := textio.Trim(columns[i]); {
		case field == keptColumn:
			others = append(others, value)
		case field >= 0 && r[field] == unset:
			r[field] = value
		}
	}
	return r, others, len(columns)
}

// fits reports whether a row may have so many columns. CoNLL 2009 adds one for
// each predicate of the sentence.
func (l *layout) fits(width int) bool {
	return width == len(l.fields) || l == conll2009 && width > len(l.fields)
}

// splitRow returns the first ten fields of a line, and how many it has. Where
// an editor has turned the tabs into spaces, exactly ten fields are still clear.
func splitRow(line string) (r row, width int) {
	line = textio.Trim(line)
	if !strings.Contains(line, "\t") && len(line) < 1<<16 {
		if spaced := textio.Fields(line); len(spaced) == conllFields {
			return row(spaced), conllFields
		}
	}
	more := true
	for ; more && width < conllFields; width++ {
		r[width], line, more = strings.Cut(line, "\t")
		r[width] = textio.Trim(r[width])
	}
	if more {
		width += 1 + strings.Count(line, "\t")
	}
	return r, width
}

// errColumns describes a row that is not in a layout that we know.
func errColumns(line string, width int) error {
	return fmt.Errorf("found %d fields in %q, want %d separated by tabs; name other columns in a first line such as \"# %s = ID FORM UPOS HEAD DEPREL\"",
		width, excerpt(line), conllFields, columnsKey)
}
