// Package textio is the one place that reads text and writes files.
//
// A [Reader] gives lines of NFC-normalised UTF-8, however the file was saved:
// compressed or not, in UTF-8 or UTF-16, with any line ends. An [Output]
// appears whole or not at all. [Fields] and [Token] say what a word is.
package textio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// MaxLine is the most bytes that a line may have.
const MaxLine = 64 << 20

const blockSize = 64 << 10

// Error is a fault at a place in a text file.
type Error struct {
	Name string
	Line int // from 1; 0 for the file as a whole
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Name, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Reader reads a text line by line. On a pipe it returns a line as soon as the
// line has arrived.
type Reader struct {
	name    string
	source  *source
	file    io.Closer // nil unless Open opened it
	cleaner cleaner

	buf      []byte // buf[start:] is not yet returned
	start    int
	searched int   // buf[start:searched] holds no line end
	ends     ends  // how lines end, once that is known
	afterCR  bool  // the last line ended in CR, so an LF now belongs to it
	readErr  error // what the source said after the bytes in buf

	text []byte
	line int
	err  error

	loneMarkLine int

	unread []byte // what Read has not yet delivered
	lines  []byte // its storage
}

// Open opens a text file; "" and "-" are standard input. The encoding names a
// legacy encoding, or is empty for Unicode.
func Open(path, encoding string) (*Reader, error) { return OpenAs(path, "", encoding) }

// OpenUnicode is Open for a file whose encoding no flag can name, such as a part
// of a model. Its errors do not suggest one.
func OpenUnicode(path string) (*Reader, error) {
	r, err := Open(path, "")
	if err == nil {
		r.cleaner.unicodeOnly = true
	}
	return r, err
}

// OpenAs is Open for a copy, which messages call by the name of its original.
func OpenAs(path, name, encoding string) (*Reader, error) {
	if IsStandard(path) {
		return newReader(os.Stdin, "standard input", encoding)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, &Error{Name: path, Err: cause(err)}
	}
	r, err := newReader(file, cmp.Or(name, path), encoding)
	if err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	r.file = file
	return r, nil
}

// IsStandard reports whether path stands for standard input or output.
func IsStandard(path string) bool { return path == "" || path == "-" }

// NewReader reads Unicode text from r, which messages call by the given name.
// If r is a Reader already, it is returned.
func NewReader(r io.Reader, name string) (*Reader, error) {
	if reader, ok := r.(*Reader); ok {
		return reader, nil
	}
	return newReader(r, name, "")
}

func newReader(r io.Reader, name, encoding string) (*Reader, error) {
	source, err := openSource(r, encoding)
	if err != nil {
		return nil, &Error{Name: name, Err: cause(err)}
	}
	return &Reader{name: name, source: source, cleaner: cleaner{legacy: source.legacy}}, nil
}

// cause drops the operation and path from an error of the file system, since
// our messages start with the path.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

// Next moves to the next line. It returns false at the end of the text or at an
// error, which Err then gives.
func (r *Reader) Next() bool {
	r.text = nil
	if r.err != nil {
		return false
	}
	raw, err := r.rawLine()
	if err == nil {
		if r.line == 0 && r.cleaner.keepMarks {
			raw = bytes.TrimPrefix(raw, []byte(string(byteOrderMark)))
		}
		r.text, err = r.cleaner.clean(raw)
	}
	if err != nil {
		if !errors.Is(err, io.EOF) {
			err = &Error{r.name, r.line + 1, cause(err)}
		}
		r.err = err
		return false
	}
	r.line++
	if r.cleaner.loneMark && r.loneMarkLine == 0 {
		r.loneMarkLine = r.line
	}
	return true
}

// KeepMarks makes byte order marks ordinary characters, except at the start of
// the file. That suits a list of another tool's words, which must stay distinct.
func (r *Reader) KeepMarks() { r.cleaner.keepMarks = true }

// LoneMarkLine returns the first line so far that has lost a word, which was
// nothing but a byte order mark, or 0. Other tools count such a word.
func (r *Reader) LoneMarkLine() int { return r.loneMarkLine }

// Bytes returns the current line without its line end. The next call of Next
// overwrites it.
func (r *Reader) Bytes() []byte { return r.text }

// Text returns a copy of the current line.
func (r *Reader) Text() string { return string(r.text) }

// Line returns the number of the current line, counting from 1.
func (r *Reader) Line() int { return r.line }

// Name returns what messages call the text.
func (r *Reader) Name() string { return r.name }

// Err returns the error that stopped Next, or nil at the end of the text.
func (r *Reader) Err() error {
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

// Errorf returns an [Error] at the current line.
func (r *Reader) Errorf(format string, args ...any) error {
	return &Error{r.name, r.line, fmt.Errorf(format, args...)}
}

// Ready reports whether Next can answer without waiting for another process. A
// command that answers line by line flushes its output when it cannot.
func (r *Reader) Ready() bool {
	return !r.source.live || r.readErr != nil || bytes.IndexByte(r.buf[r.start:], '\n') >= 0
}

// Live reports whether the text comes from a pipe or a terminal, where looking
// ahead may mean waiting.
func (r *Reader) Live() bool { return r.source.live }

// Close closes the file, if Open opened one.
func (r *Reader) Close() error {
	file := r.file
	if file == nil {
		return nil
	}
	r.file = nil
	return file.Close()
}

// Read delivers the lines that Next has not yet given, each ended by LF.
func (r *Reader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		r.lines = r.lines[:0]
		for len(r.lines) < len(p) && (len(r.lines) == 0 || r.Ready()) && r.Next() {
			r.lines = append(append(r.lines, r.text...), '\n')
		}
		if len(r.lines) == 0 {
			return 0, r.err
		}
		r.unread = r.lines
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// rawLine returns the bytes up to the next line end.
func (r *Reader) rawLine() ([]byte, error) {
	for {
		if r.afterCR && r.start < len(r.buf) {
			if r.buf[r.start] == '\n' {
				r.start++
			}
			r.afterCR, r.searched = false, r.start
		}
		end := r.findEnd()
		if max(end, r.searched)-r.start > MaxLine {
			return nil, fmt.Errorf("found a line of more than %d MiB, which is the limit", MaxLine>>20)
		}
		if end >= 0 {
			line := r.buf[r.start:end:end]
			r.afterCR = r.buf[end] == '\r'
			r.start, r.searched = end+1, end+1
			return line, nil
		}
		if errors.Is(r.readErr, io.EOF) && r.start < len(r.buf) {
			line := r.buf[r.start:]
			r.start = len(r.buf)
			return line, nil
		}
		if r.readErr != nil {
			return nil, r.readErr // a line that an error cut short is not a line
		}
		r.fill()
	}
}

// findEnd returns the place of the next line end in the buffer, or -1.
func (r *Reader) findEnd() int {
	if r.ends == unknownEnds {
		r.ends = detectEnds(r.buf[max(r.start, r.searched-1):])
		if r.ends == crEnds {
			r.searched = r.start // the search so far has passed over CRs
		}
	}
	var i int
	if r.ends == crEnds {
		i = bytes.IndexAny(r.buf[r.searched:], "\r\n")
	} else {
		i = bytes.IndexByte(r.buf[r.searched:], '\n')
	}
	if i < 0 {
		r.searched = len(r.buf)
		return -1
	}
	return r.searched + i
}

// fill reads once more from the source.
func (r *Reader) fill() {
	if r.start > 0 {
		r.buf = r.buf[:copy(r.buf, r.buf[r.start:])]
		r.start, r.searched = 0, r.searched-r.start
	}
	if cap(r.buf)-len(r.buf) < blockSize/2 {
		r.buf = slices.Grow(r.buf, max(blockSize, min(len(r.buf), MaxLine-len(r.buf))))
	}
	n, err := r.source.Read(r.buf[len(r.buf):cap(r.buf)])
	r.buf = r.buf[:len(r.buf)+n]
	r.readErr = err
}

// ends says which bytes end the lines of a file.
type ends uint8

const (
	unknownEnds ends = iota
	lfEnds           // LF, with any CRs before it
	crEnds           // a lone CR too
)

// detectEnds judges a file by its first line ends. A lone CR ends lines only
// where such CRs are the rule: otherwise one stray CR in a corpus would shift
// all later lines against those of its parallel file.
func detectEnds(sample []byte) ends {
	lf, cr := 0, 0
	for i, c := range sample {
		if c == '\n' {
			lf++
		} else if i > 0 && sample[i-1] == '\r' && c != '\r' {
			cr++
		}
	}
	switch {
	case cr > lf:
		return crEnds
	case lf > 0:
		return lfEnds
	}
	return unknownEnds
}
