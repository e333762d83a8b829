package textio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const byteOrderMark = '\uFEFF'

// cleaner checks and normalises lines. Nearly every line needs no change, so
// the work lies in finding that out quickly.
type cleaner struct {
	legacy *legacyReader // nil unless a legacy encoding has been named
	// unicodeOnly says that no flag can name another encoding for this file.
	unicodeOnly bool
	// keepMarks keeps byte order marks, but for one that starts the file.
	keepMarks bool
	// loneMark says that a mark which stood as a word has been dropped.
	loneMark bool

	// inert has a bit for each character met so far that NFC leaves alone in any
	// context. Testing a bit is several times faster than asking package norm.
	inert [0x10000 / 64]uint64

	stripped, composed []byte
}

// clean returns the line itself, or a repaired copy that lasts until the next call.
func (c *cleaner) clean(line []byte) ([]byte, error) {
	for len(line) > 0 && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	if c.isClean(line) {
		return line, nil
	}
	return c.repair(line)
}

func (c *cleaner) isClean(line []byte) bool {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for len(line) > 0 {
		// Eight bytes at a time: subtracting a space sets the high bit of a
		// control character, and all that is not ASCII has it set already.
		if len(line) >= 8 {
			if w := binary.LittleEndian.Uint64(line); (w|(w-' '*ones))&highBits == 0 {
				line = line[8:]
				continue
			}
		}
		i := 0
		for stop := min(8, len(line)); i < stop; {
			if b := line[i]; b < utf8.RuneSelf {
				if b == 0 || b == '\r' {
					return false
				}
				i++
				continue
			}
			r, size := utf8.DecodeRune(line[i:])
			if r > 0xFFFF || c.inert[r/64]>>(r%64)&1 == 0 && !c.learn(r, line[i:i+size]) {
				return false
			}
			i += size
		}
		line = line[i:]
	}
	return true
}

// learn reports whether r is inert, and remembers it if so.
func (c *cleaner) learn(r rune, encoded []byte) bool {
	if r == utf8.RuneError || r == byteOrderMark || !norm.NFC.Properties(encoded).BoundaryBefore() || !norm.NFC.IsNormal(encoded) {
		return false
	}
	c.inert[r/64] |= 1 << (r % 64)
	return true
}

func (c *cleaner) repair(line []byte) ([]byte, error) {
	remedy := "name it with --encoding"
	if c.unicodeOnly {
		remedy = "save it as UTF-8"
	}
	if bytes.IndexByte(line, 0) >= 0 {
		if c.unicodeOnly {
			return nil, errors.New("found a NUL byte, want text in UTF-8")
		}
		return nil, errors.New("found a NUL byte, want text; this is a binary file, or UTF-16 that needs --encoding utf-16le or utf-16be")
	}
	c.stripped = c.stripped[:0]
	for i := 0; i < len(line); {
		r, size := utf8.DecodeRune(line[i:])
		switch {
		case r == utf8.RuneError && size == 1:
			return nil, notUTF8(line, i, remedy)
		case r == utf8.RuneError && c.legacy != nil && c.legacy.converted:
			return nil, fmt.Errorf("found bytes that mean nothing in %s; name another --encoding", c.legacy.name)
		case r == '\r':
			c.stripped = append(c.stripped, ' ')
		case r == byteOrderMark && !c.keepMarks: // joining files leaves marks anywhere
			c.loneMark = c.loneMark || standsAlone(line, i, i+size)
		default:
			c.stripped = append(c.stripped, line[i:i+size]...)
		}
		i += size
	}
	c.composed = norm.NFC.Append(c.composed[:0], c.stripped...)
	return c.composed, nil
}

// standsAlone reports whether line[from:to] is one of several words of the line.
func standsAlone(line []byte, from, to int) bool {
	return (from == 0 || IsSpace(line[from-1])) && (to == len(line) || IsSpace(line[to])) && len(Trim(line)) > to-from
}
