package po

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Filling is a suggestion for one entry.
type Filling struct {
	Entry *Entry
	// Translations holds one for each of the entry's sources, as [File.Spell] gives it.
	Translations []string
	// Comment, if set, is one line of ASCII for the translator.
	Comment string
}

// Filled returns the file with the given translations, which it marks fuzzy. The
// fillings must be in the order of their entries.
func (f *File) Filled(fillings []Filling) ([]byte, error) {
	var out []byte
	copied := 0
	// replace puts a text in the place of the bytes between two offsets.
	replace := func(from, to int, text string) {
		out = append(append(out, f.data[copied:from]...), text...)
		copied = to
	}
	for _, filling := range fillings {
		e, at := filling.Entry, filling.Entry.places
		if filling.Comment != "" {
			replace(at.comment, at.comment, "# "+filling.Comment+at.lineEnd)
		}
		switch {
		case e.Fuzzy():
		case at.hasFlags:
			replace(at.flags, at.flags, " fuzzy,")
		default:
			replace(at.flags, at.flags, "#, fuzzy"+at.lineEnd)
		}
		lines, err := f.charset.encode(strings.Join(filling.lines(), at.lineEnd))
		if err != nil {
			return nil, fmt.Errorf("the translation for line %d: %w", e.Line, err)
		}
		replace(at.from, at.to, lines)
	}
	out = append(out, f.data[copied:]...)
	if f.charset.utf16 != nil {
		return f.charset.utf16.NewEncoder().Bytes(out)
	}
	return out, nil
}

func (f Filling) lines() (lines []string) {
	for form, translation := range f.Translations {
		keyword := "msgstr"
		if f.Entry.HasPlural {
			keyword = fmt.Sprintf("msgstr[%d]", form)
		}
		lines = append(lines, wrap(keyword, translation)...)
	}
	return lines
}

// lineWidth is that of gettext's own tools.
const lineWidth = 79

// wrap returns the lines of a keyword and its string. Like gettext, it breaks a string
// after each line end in it, and after a space where it is too long.
func wrap(keyword, text string) []string {
	whole := keyword + ` "` + escape(text) + `"`
	if utf8.RuneCountInString(whole) <= lineWidth && !strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
		return []string{whole}
	}
	lines := []string{keyword + ` ""`}
	for paragraph := range strings.Lines(text) {
		line := ""
		for word := range strings.SplitAfterSeq(escape(paragraph), " ") {
			if line != "" && utf8.RuneCountInString(line+word)+len(`""`) > lineWidth {
				lines = append(lines, `"`+line+`"`)
				line = ""
			}
			line += word
		}
		if line != "" {
			lines = append(lines, `"`+line+`"`)
		}
	}
	return lines
}

func escape(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		if i := strings.IndexRune(escapedCharacters, r); i >= 0 {
			escaped.WriteString(`\` + escapeLetters[i:i+1])
		} else if r < ' ' {
			fmt.Fprintf(&escaped, `\%03o`, r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
