package textio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// CheckEncoding returns an error unless [Open] knows the encoding.
func CheckEncoding(name string) error {
	if lookup(name) == nil {
		return fmt.Errorf("found encoding %q, want a name such as utf-8, windows-1250, iso-8859-9 or shift_jis", name)
	}
	return nil
}

// lookup knows the names of the web and of IANA. It returns nil for others.
func lookup(name string) encoding.Encoding {
	if name == "" {
		return unicode.UTF8
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(name, "_", "-")} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e
		}
	}
	return nil
}

// decode returns in as UTF-8, and its reader of a legacy encoding if one is
// named. A file that is plainly Unicode is read as such whatever the name says,
// because one --encoding flag serves all the files of a command.
func decode(in *bufio.Reader, name string, live bool) (io.Reader, *legacyReader) {
	named := lookup(name)
	canonical, _ := htmlindex.Name(named)
	switch {
	case hasPrefix(in, "\xff\xfe\x00\x00"), hasPrefix(in, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM).NewDecoder().Reader(in), nil
	case hasPrefix(in, "\xff\xfe"):
		return fromUTF16(in, binary.LittleEndian), nil
	case hasPrefix(in, "\xfe\xff"):
		return fromUTF16(in, binary.BigEndian), nil
	}
	head := sample(in)
	switch {
	case looksLikeUTF16(head, binary.LittleEndian):
		return fromUTF16(in, binary.LittleEndian), nil
	case looksLikeUTF16(head, binary.BigEndian), canonical == "utf-16be":
		return fromUTF16(in, binary.BigEndian), nil
	case canonical == "utf-16le":
		return fromUTF16(in, binary.LittleEndian), nil
	case named == unicode.UTF8:
		return in, nil
	}
	legacy := &legacyReader{in: in, name: name, live: live}
	if canonical == "iso-2022-jp" || canonical == "hz-gb-2312" { // these spell everything in ASCII
		legacy.convert()
	}
	return legacy, legacy
}

var xmlDeclaration = lazy.Compile(`^<\?xml\s[^>]*\bencoding\s*=\s*["']([^"']+)["']`)

// declaredEncoding returns the encoding that an XML file names at its start, or "".
func declaredEncoding(in *bufio.Reader) (string, error) {
	if !hasPrefix(in, "<?xml") {
		return "", nil
	}
	match := xmlDeclaration.FindSubmatch(peekLine(in))
	if match == nil {
		return "", nil
	}
	name := string(match[1])
	if strings.HasPrefix(strings.ToLower(name), "utf") { // what we could read as ASCII is no UTF-16
		return "", nil
	}
	return name, CheckEncoding(name)
}

// peekLine returns the unread input up to its next line end, as far as that fits
// the buffer.
func peekLine(in *bufio.Reader) []byte {
	for n := 1; ; n++ {
		head, err := in.Peek(n)
		if err != nil || head[n-1] == '\n' {
			return head
		}
	}
}

// legacyReader reads a file for which a legacy encoding has been named. ASCII
// reads the same either way, so it waits for the first other byte to decide
// whether the file is in that encoding or in UTF-8.
type legacyReader struct {
	in        *bufio.Reader
	name      string
	live      bool
	rest      io.Reader // nil until it has decided
	converted bool
}

func (l *legacyReader) convert() {
	l.rest = lookup(l.name).NewDecoder().Reader(l.in)
	l.converted = true
}

func (l *legacyReader) Read(p []byte) (int, error) {
	if l.rest != nil {
		return l.rest.Read(p)
	}
	if _, err := l.in.Peek(1); err != nil {
		return 0, err
	}
	head, _ := l.in.Peek(min(len(p), l.in.Buffered()))
	switch ascii := slices.IndexFunc(head, func(c byte) bool { return c >= utf8.RuneSelf }); {
	case ascii < 0:
		return l.in.Read(p[:len(head)])
	case ascii > 0:
		return l.in.Read(p[:ascii])
	}
	head = peekLine(l.in)
	if !l.live {
		head, _ = l.in.Peek(l.in.Size()) // an error comes again on reading
	}
	l.rest = l.in
	if !looksLikeUTF8(head) {
		l.convert()
	}
	return l.rest.Read(p)
}

// looksLikeUTF8 reports whether the whole lines of head are valid UTF-8 that is
// more than ASCII, which text in a legacy encoding hardly ever is.
func looksLikeUTF8(head []byte) bool {
	if end := bytes.LastIndexByte(head, '\n'); end >= 0 {
		head = head[:end]
	}
	return utf8.Valid(head) && utf8.RuneCount(head) < len(head)
}

// looksLikeUTF16 recognises UTF-16 without a byte order mark by the zero bytes
// of its ASCII characters: they are a good part of the text or, in any script,
// its line ends. Binary files give themselves away by control characters.
func looksLikeUTF16(head []byte, order binary.ByteOrder) bool {
	if bytes.IndexByte(head, 0) < 0 {
		return false
	}
	ascii, swapped, lineEnds := 0, 0, 0
	for i := 0; i+1 < len(head); i += 2 {
		switch u := order.Uint16(head[i:]); {
		case u == '\n':
			ascii++
			lineEnds++
		case u < ' ' && u != '\t' && u != '\r':
			return false
		case u < utf8.RuneSelf:
			ascii++
		case u&0xFF == 0:
			swapped++
		}
	}
	return ascii > swapped && (ascii*4 > len(head) || lineEnds*2 > bytes.Count(head, []byte("\n")))
}

func fromUTF16(in io.Reader, order binary.ByteOrder) io.Reader {
	return transform.NewReader(in, strictUTF16{order: order})
}

// strictUTF16 converts UTF-16 to UTF-8. Unlike the decoder of x/text it reports
// damage, where that would put U+FFFD into the user's words.
type strictUTF16 struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (t strictUTF16) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read+2 <= len(src) {
		r := rune(t.order.Uint16(src[read:]))
		size := 2
		if utf16.IsSurrogate(r) {
			size = 4
			if read+size > len(src) {
				break
			}
			r = utf16.DecodeRune(r, rune(t.order.Uint16(src[read+2:])))
			if r == utf8.RuneError {
				return written, read, errors.New("found half of a surrogate pair, want UTF-16; the file is damaged")
			}
		}
		if written+utf8.UTFMax > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	switch {
	case read == len(src):
		return written, read, nil
	case atEOF:
		return written, read, errors.New("found the end of the file inside a UTF-16 character; it was cut short")
	}
	return written, read, transform.ErrShortSrc
}

// suspects are the legacy encodings that an error message tries.
var suspects = []string{"windows-1252", "windows-1250", "iso-8859-2", "windows-1254", "windows-1251", "shift_jis", "euc-jp", "gbk"}

// notUTF8 describes the bad byte line[at]. Bytes cannot tell one code page from
// another, but a reader can, so it shows the word as the likely ones spell it.
func notUTF8(line []byte, at int, remedy string) error {
	const reach = 16
	from := bytes.LastIndexAny(line[:at], " \t(") + 1
	word := line[max(from, at-reach):min(len(line), at+reach)]
	if end := bytes.IndexAny(word, " \t)"); end >= 0 {
		word = word[:end]
	}
	var seen, guesses []string
	for _, name := range suspects {
		text, err := lookup(name).NewDecoder().String(string(word))
		if err == nil && !strings.ContainsFunc(text, isGarbage) && !slices.Contains(seen, text) && len(seen) < 4 {
			seen = append(seen, text)
			guesses = append(guesses, fmt.Sprintf("%s reads %q", name, text))
		}
	}
	message := fmt.Sprintf("found byte 0x%02X, want UTF-8; if the file is in a legacy encoding, %s", line[at], remedy)
	if len(guesses) > 0 {
		message += " (" + strings.Join(guesses, ", ") + ")"
	}
	return errors.New(message)
}

func isGarbage(r rune) bool { return r == utf8.RuneError || r < ' ' || 0x7F <= r && r < 0xA0 }
