package po

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// Parse reads a catalogue, which messages call by the given name. The encoding, if it
// is not empty, is that of a file whose header declares none.
func Parse(data []byte, name, encoding string) (*File, error) {
	f := new(File)
	var err error
	if f.charset, f.data, err = findCharset(data, encoding); err != nil {
		return nil, &textio.Error{Name: name, Err: err}
	}
	p := parser{file: f, lineEnd: "\n"}
	p.startEntry()
	if err := p.readLines(); err != nil {
		return nil, &textio.Error{Name: name, Line: p.line, Err: err}
	}
	rule := f.Header("Plural-Forms")
	if !slices.ContainsFunc(f.Entries, func(e Entry) bool { return e.HasPlural }) {
		rule = "" // A wrong rule that nothing uses is no reason to refuse a file.
	}
	if f.Plurals, err = parsePlurals(rule); err != nil {
		return nil, &textio.Error{Name: name, Line: p.headerLine, Err: fmt.Errorf("in the header's Plural-Forms: %w", err)}
	}
	return f, nil
}

// part says which keyword of an entry was read last.
type part int

const (
	inComments part = iota
	inContext
	inID
	inPlural
	inTranslations
)

// wanted names what may follow each part.
var wanted = [...]string{"msgid", "msgid", "msgstr or msgid_plural", "msgstr[0]", "the next msgstr[N] or msgid"}

// unplaced marks an offset that no line has settled yet.
const unplaced = -1

type parser struct {
	file *File
	// The present line has this number, and lies between these offsets.
	line, from, to int
	lineEnd        string

	entry      Entry
	part       part
	hasContext bool
	// text gathers the strings of the present keyword, which end up in field.
	text  strings.Builder
	field *string

	headerLine int
}

func (p *parser) startEntry() {
	p.entry = Entry{places: places{comment: unplaced, flags: unplaced}}
	p.part, p.hasContext = inComments, false
}

func (p *parser) readLines() error {
	data := p.file.data
	for p.from = len(data) - len(bytes.TrimPrefix(data, []byte(byteOrderMark))); p.from < len(data); p.from = p.to + len(p.lineEnd) {
		p.line++
		p.to = len(data)
		if length := bytes.IndexAny(data[p.from:], "\r\n"); length >= 0 {
			p.to = p.from + length
			p.lineEnd = string(data[p.to])
			if bytes.HasPrefix(data[p.to:], []byte("\r\n")) {
				p.lineEnd = "\r\n"
			}
		}
		if err := p.readLine(bytes.Trim(data[p.from:p.to], blanks)); err != nil {
			return err
		}
	}
	return p.finishEntry("the end of the file")
}

const blanks = " \t\f\v"

var keywordPattern = lazy.Compile(`^(domain|msgctxt|msgid_plural|msgid|msgstr)(?:\s*\[\s*(\d{1,3})\s*\])?\s*("|$)`)

func (p *parser) readLine(data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if data[0] == '#' { // Comments are not decoded, since gettext lets them hold any bytes.
		return p.readComment(string(data))
	}
	// In Shift JIS and Big5 the second byte of a character may be that of a backslash,
	// so a line is decoded before its escapes are looked for.
	line, err := p.file.charset.decode(data)
	if err != nil {
		return err
	}
	if line[0] != '"' {
		match := keywordPattern.FindStringSubmatch(line)
		if match == nil {
			return fmt.Errorf("found %.40q, want a comment, a string in quotes or %s", line, wanted[p.part])
		}
		if match[1] == "domain" {
			return p.finishEntry("domain")
		}
		if err := p.readKeyword(match[1], match[2]); err != nil {
			return err
		}
		line = line[len(match[0])-len(match[3]):]
	} else if p.field == nil {
		return errors.New("found a string, want msgid before it")
	}
	p.entry.places.to = p.to
	return p.readStrings(line)
}

func (p *parser) readComment(line string) error {
	if err := p.finishEntry("a comment"); err != nil {
		return err
	}
	at := &p.entry.places
	switch kind := line[:min(2, len(line))]; kind {
	case "#~": // The comments so far were those of the obsolete entry.
		if keyword := keywordPattern.FindStringSubmatch(strings.TrimLeft(line[2:], blanks)); keyword != nil && keyword[1] == "msgid" {
			p.file.Obsolete++
		}
		p.startEntry()
	case "#,":
		p.entry.Flags = append(p.entry.Flags, strings.FieldsFunc(line[2:], func(r rune) bool { return r == ',' || r == ' ' || r == '\t' })...)
		p.place(&at.comment)
		// Some versions of gettext heed only the last line of flags.
		at.flags = p.from + bytes.Index(p.file.data[p.from:], []byte(kind)) + len(kind)
		at.hasFlags = true
	case "#|":
		p.place(&at.comment)
		p.place(&at.flags)
	case "#.", "#:":
		p.place(&at.comment)
	}
	return nil
}

// place sets an offset to the start of the present line, unless it is set.
func (p *parser) place(offset *int) {
	if *offset == unplaced {
		*offset = p.from
	}
}

func (p *parser) readKeyword(keyword, index string) error {
	p.finishField()
	found := keyword
	if index != "" {
		found += "[" + index + "]"
	}
	if p.part == inTranslations && (found == "msgctxt" || found == "msgid") {
		if err := p.finishEntry(found); err != nil {
			return err
		}
	}
	e := &p.entry
	nextForm := "msgstr[" + strconv.Itoa(len(e.Translations)) + "]"
	switch {
	case found == "msgctxt" && p.part == inComments:
		p.part, p.field, p.hasContext = inContext, &e.Context, true
	case found == "msgid" && p.part <= inContext:
		p.part, p.field, e.Line = inID, &e.ID, p.line
	case found == "msgid_plural" && p.part == inID:
		p.part, p.field, e.HasPlural = inPlural, &e.Plural, true
	case found == "msgstr" && p.part == inID, found == nextForm && e.HasPlural:
		if p.part != inTranslations {
			e.places.from, e.places.lineEnd = p.from, p.lineEnd
		}
		e.Translations = append(e.Translations, "")
		p.part = inTranslations
		p.field = &e.Translations[len(e.Translations)-1]
	default:
		return fmt.Errorf("found %s, want %s", found, wanted[p.part])
	}
	p.place(&e.places.comment)
	p.place(&e.places.flags)
	return nil
}

func (p *parser) finishField() {
	if p.field != nil {
		*p.field, p.field = p.text.String(), nil
	}
	p.text.Reset()
}

// finishEntry ends the entry whose keywords have been read, if there is one.
func (p *parser) finishEntry(found string) error {
	p.finishField()
	switch {
	case p.part == inComments:
		return nil
	case p.part != inTranslations:
		return fmt.Errorf("found %s, want %s", found, wanted[p.part])
	case p.entry.ID == "" && !p.hasContext && !p.entry.HasPlural:
		p.file.header, p.headerLine = cmp.Or(p.file.header, p.entry.Translations[0]), cmp.Or(p.headerLine, p.entry.Line)
	default:
		p.file.Entries = append(p.file.Entries, p.entry)
	}
	p.startEntry()
	return nil
}

// readStrings reads the strings in quotes that make up the rest of a line.
func (p *parser) readStrings(line string) (err error) {
	for ; line != ""; line = strings.TrimLeft(line, blanks) {
		if line[0] != '"' {
			return fmt.Errorf(`found %.20q after a string, want the end of the line; write a quotation mark inside a string as \"`, line)
		}
		for line = line[1:]; !strings.HasPrefix(line, `"`); {
			plain := strings.IndexAny(line, `"\`)
			if plain < 0 {
				return errors.New("found the end of the line inside a string, want a closing quotation mark")
			}
			p.text.WriteString(line[:plain])
			line = line[plain:]
			if line[0] == '\\' {
				if line, err = p.readEscape(line); err != nil {
					return err
				}
			}
		}
		line = line[1:]
	}
	return nil
}

// An escape is a backslash and a letter, which stands for the character at its place.
const escapeLetters, escapedCharacters = `abfnrtv"\`, "\a\b\f\n\r\t\v\"\\"

var byteEscapePattern = lazy.Compile(`^\\(?:([0-7]{1,3})|x([[:xdigit:]]{1,2}))`)

// readEscape reads the escape that starts a text, and returns the rest.
func (p *parser) readEscape(text string) (rest string, err error) {
	if len(text) > 1 {
		if i := strings.IndexByte(escapeLetters, text[1]); i >= 0 {
			p.text.WriteByte(escapedCharacters[i])
			return text[2:], nil
		}
	}
	// Escapes by number give bytes in the file's encoding, and several may be one character.
	var run []byte
	for match := byteEscapePattern.FindStringSubmatch(text); match != nil; match = byteEscapePattern.FindStringSubmatch(text) {
		value, _ := strconv.ParseUint(match[1], 8, 16)
		if match[1] == "" {
			value, _ = strconv.ParseUint(match[2], 16, 16)
		}
		run = append(run, byte(value))
		text = text[len(match[0]):]
	}
	if run == nil {
		return "", fmt.Errorf(`found the escape %.2s, want one of C's; write a backslash as \\`, text)
	}
	decoded, err := p.file.charset.decode(run)
	p.text.WriteString(decoded)
	return text, err
}
