package po

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

// charset is the encoding of a file.
type charset struct {
	name string
	// legacy is nil for Unicode.
	legacy encoding.Encoding
	// utf16 is set if the whole file was converted from that before it was parsed.
	utf16 encoding.Encoding
}

const byteOrderMark = "\uFEFF"

var (
	headerPattern  = lazy.Compile(`(?:^|[\r\n\x{FEFF}])\s*msgid\s*""\s*msgstr((?:\s*"[^\r\n]*")+)`)
	seamPattern    = lazy.Compile(`"\s*"`)
	charsetPattern = lazy.Compile(`(?i)charset=([\w.:-]+)`)
)

// findCharset returns the encoding of a file, and its bytes in a form in which ASCII
// stands for itself. The fallback serves a file that declares none.
func findCharset(data []byte, fallback string) (charset, []byte, error) {
	c := charset{name: "UTF-8"}
	switch {
	case bytes.HasPrefix(data, []byte(byteOrderMark)):
		return c, data, nil
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		c.utf16 = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		c.utf16 = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if c.utf16 != nil {
		converted, _ := c.utf16.NewDecoder().Bytes(data)
		if back, _ := c.utf16.NewEncoder().Bytes(converted); !bytes.Equal(back, data) {
			return c, nil, errors.New("found damaged UTF-16")
		}
		return c, converted, nil
	}

	name := fallback
	if header := headerPattern.FindSubmatch(data); header != nil {
		// A template has the word CHARSET where the name will go.
		if declared := charsetPattern.FindSubmatch(seamPattern.ReplaceAll(header[1], nil)); declared != nil && string(declared[1]) != "CHARSET" {
			name = string(declared[1])
		}
	}
	if name == "" {
		return c, data, nil
	}
	named := lookupCharset(name)
	if named == nil {
		return c, nil, fmt.Errorf("found the charset %q, want one such as UTF-8 or ISO-8859-1", name)
	}
	if named != unicode.UTF8 {
		c.name, c.legacy = name, named
	}
	return c, data, nil
}

// lookupCharset asks IANA first, since the web takes ISO-8859-1 for windows-1252.
func lookupCharset(name string) encoding.Encoding {
	name = strings.ToLower(name)
	if strings.HasPrefix(name, "utf") { // What could be read as ASCII is no UTF-16.
		return unicode.UTF8
	}
	if known, ok := map[string]string{"ascii": "us-ascii", "cp932": "shift_jis", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874"}[name]; ok {
		name = known
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e
	}
	return nil
}

func (c charset) decode(data []byte) (string, error) {
	valid := utf8.Valid(data)
	if c.legacy != nil {
		var err error
		data, err = c.legacy.NewDecoder().Bytes(data)
		valid = err == nil && !bytes.ContainsRune(data, utf8.RuneError)
	}
	if !valid {
		return "", fmt.Errorf("found bytes that are not %s; name the file's encoding in its header, after charset=", c.name)
	}
	return string(data), nil
}

func (c charset) encode(text string) (string, error) {
	if c.legacy == nil {
		return text, nil
	}
	return c.legacy.NewEncoder().String(text)
}

// plainSpellings stand in for the typographic characters that legacy encodings lack.
var plainSpellings = map[rune]string{
	'’': "'", '‘': "'", '“': `"`, '”': `"`, '„': `"`, '«': `"`, '»': `"`, '…': "...", '–': "-", '—': "-", '‑': "-",
	'\u00A0': " ", '\u202F': " ", '\u2009': " ", 'œ': "oe", 'Œ': "OE",
}

// Spell returns a text as the file's encoding can hold it, with plain marks for the
// typographic ones that it lacks. If it lacks another character, that is an error.
func (f *File) Spell(text string) (string, error) {
	if _, err := f.charset.encode(text); err == nil {
		return text, nil
	}
	var spelled strings.Builder
	for _, r := range text {
		if _, err := f.charset.encode(string(r)); err == nil {
			spelled.WriteRune(r)
		} else if plain, ok := plainSpellings[r]; ok {
			spelled.WriteString(plain)
		} else {
			return "", fmt.Errorf("the charset %s has no %q; convert the file with msgconv -t UTF-8", f.charset.name, r)
		}
	}
	return spelled.String(), nil
}
