// Package gather reads what translators have into one list of units: catalogues in
// PO, memories in TMX and tables in TSV or CSV, as files, folders or archives.
package gather

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/text/locale"
	"github.com/coppice-mt/coppice/internal/text/memory"
)

// Options say how to read a corpus.
type Options struct {
	// Source and Target, if set, are the normal codes of the two languages. Text in
	// other languages is then left out.
	Source, Target string
	// Encoding is that of the files that are not Unicode and declare no other.
	Encoding string
	// Bad, if set, is given the error of each file or unit that cannot be used. If it returns
	// nil, that one is left out and the reading goes on.
	Bad func(error) error
	// Check, if set, returns why a text cannot be used, or nil.
	Check func(text string) error
}

// Corpus is the translated units of some files.
type Corpus struct {
	// Source and Target are the codes of the languages, or "" where nothing names one.
	Source, Target string
	Units          []memory.Unit
	// Files counts those that have the two languages, and OtherFiles the rest.
	Files, OtherFiles int
	Skipped
}

// Skipped counts the entries that give no unit.
type Skipped struct{ Fuzzy, Obsolete, Empty int }

// Read reads files, folders and archives. It takes them in the order given, and the
// files of a folder in the order of their names.
func Read(ctx context.Context, paths []string, o Options) (*Corpus, error) {
	if o.Bad == nil {
		o.Bad = func(err error) error { return err }
	}
	if o.Check == nil {
		o.Check = func(string) error { return nil }
	}
	w := walker{Options: o, ctx: ctx}
	for _, path := range paths {
		if err := w.readPath(path); err != nil {
			return nil, err
		}
	}
	c := new(Corpus)
	var err error
	if c.Source, c.Target, err = chooseLanguages(w.documents, o.Source, o.Target); err != nil {
		return nil, err
	}
	found := languagesOf(w.documents)
	source := matcherFor(c.Source, locale.Related(c.Source, c.Target))
	target := matcherFor(c.Target, slices.Contains(found, c.Target))
	for _, d := range w.documents {
		if err := c.add(d, source, target, o); err != nil {
			return nil, err
		}
	}
	if c.Files == 0 && c.OtherFiles > 0 {
		return nil, fmt.Errorf("found no file in %s and %s; the files have %s", c.Source, c.Target, strings.Join(found, ", "))
	}
	return c, nil
}

// add adds the units of a document that has the two languages.
func (c *Corpus) add(d *document, source, target matcher, o Options) error {
	from, to := d.columns(source, target)
	if len(from) == 0 || len(to) == 0 {
		c.OtherFiles++
		return nil
	}
	c.Files++
	c.Fuzzy, c.Obsolete, c.Empty = c.Fuzzy+d.Fuzzy, c.Obsolete+d.Obsolete, c.Empty+d.Empty
	for _, e := range d.entries {
		u := memory.Unit{Segment: memory.Segment{Source: e.text(from), Context: e.context, Form: e.form}, Target: e.text(to)}
		if u.Source == "" || u.Target == "" {
			c.Empty++
		} else if err := d.check(e, u, o); err == nil {
			c.Units = append(c.Units, u)
		} else if err := o.Bad(err); err != nil {
			return err
		}
	}
	return nil
}

// String says what was read and what was skipped.
func (c *Corpus) String() string {
	account := fmt.Sprintf("read %d pairs from %d files", len(c.Units), c.Files)
	if c.Files == 1 {
		account = strings.TrimSuffix(account, "s")
	}
	if c.Source != "" && c.Target != "" {
		account += ", " + c.Source + " to " + c.Target
	}
	account += fmt.Sprintf("; skipped %d fuzzy, %d obsolete and %d empty entries", c.Fuzzy, c.Obsolete, c.Empty)
	if c.OtherFiles > 0 {
		account += fmt.Sprintf("; files in other languages: %d", c.OtherFiles)
	}
	return account
}
