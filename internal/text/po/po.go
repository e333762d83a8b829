// Package po reads the message catalogues of gettext, and fills in their missing
// translations without changing any other byte.
//
// A [File] keeps the bytes that it was parsed from, and each [Entry] knows where its
// parts lie in them. [File.Filled] splices new lines in, so comments, wrapping, line
// ends and the encoding stay as they were. Libraries for this format print a file
// anew from its entries, which is why none is used.
package po

import (
	"slices"
	"strings"
)

// File is a parsed catalogue.
type File struct {
	// Entries holds the messages in order, without the header and the obsolete ones.
	Entries []Entry
	// Obsolete counts the entries that are commented out with "#~".
	Obsolete int
	// Plurals is the header's rule, or that of English if the header has none or no
	// entry needs one.
	Plurals Plurals

	header  string
	data    []byte
	charset charset
}

// Entry is a message with its translations.
type Entry struct {
	// Line is that of its msgid.
	Line int
	// Context is the msgctxt, ID the msgid, and Plural the msgid_plural.
	Context, ID, Plural string
	HasPlural           bool
	// Translations holds the msgstr, or one for each plural form.
	Translations []string
	// Flags holds the words of the "#," lines, such as "fuzzy" and "c-format".
	Flags []string

	places places
}

// places holds the offsets in a file at which an entry can be changed.
type places struct {
	// comment is where a translator's comment goes: after those that are there.
	comment int
	// flags is just after the first "#,", if hasFlags. Otherwise it is where that line goes.
	flags    int
	hasFlags bool
	// from and to enclose the msgstr lines, but for the last line end.
	from, to int
	lineEnd  string
}

// Fuzzy reports whether the translation awaits a translator's review.
func (e *Entry) Fuzzy() bool { return slices.Contains(e.Flags, "fuzzy") }

// Untranslated reports whether all the entry's translations are empty.
func (e *Entry) Untranslated() bool {
	return !slices.ContainsFunc(e.Translations, func(t string) bool { return t != "" })
}

// Header returns a field of the header, such as "Language", or "".
func (f *File) Header(name string) string {
	for line := range strings.Lines(f.header) {
		if key, value, ok := strings.Cut(line, ":"); ok && strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// Sources returns, for each msgstr that an entry should have, the text that it translates.
//
// The form for the number 1 translates the msgid. But in many languages that form
// serves other numbers too, so it cannot do without a directive that only the plural
// has, as in "One file" and "%d files".
func (f *File) Sources(e *Entry) []string {
	if !e.HasPlural {
		return []string{e.ID}
	}
	forms := f.Plurals.Forms
	if forms == 0 {
		forms = len(e.Translations)
	}
	sources := slices.Repeat([]string{e.Plural}, forms)
	if one := f.Plurals.Of(1); forms > 1 && one < forms && e.ID != "" && f.Fits(e, one, e.ID) {
		sources[one] = e.ID
	}
	return sources
}

// Fits reports whether a text can be the translation in a form: whether it has the
// directives and the leading and final line ends that msgfmt asks for.
func (f *File) Fits(e *Entry, form int, text string) bool {
	if strings.HasPrefix(text, "\n") != strings.HasPrefix(e.ID, "\n") || strings.HasSuffix(text, "\n") != strings.HasSuffix(e.ID, "\n") {
		return false
	}
	if e.HasPlural {
		return e.Format().fits(e.Plural, text, f.Plurals.isRare(form))
	}
	return e.Format().fits(e.ID, text, false)
}
