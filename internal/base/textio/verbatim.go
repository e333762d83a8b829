package textio

import (
	"bufio"
	"bytes"
	"io"
)

// This file serves formats that are not made of lines, or whose text must not be
// normalised.

// Decompressed returns the content of r, which need not be compressed. It keeps to
// the limits of a [Reader].
func Decompressed(r io.Reader) (*bufio.Reader, error) {
	return decompress(bufio.NewReaderSize(r, blockSize))
}

// Verbatim returns the text of r in UTF-8. It finds the compression and the
// encoding as a [Reader] does, but neither checks nor changes any character.
func Verbatim(r io.Reader, encoding string) (io.Reader, error) { return openSource(r, encoding) }

// ReadVerbatim returns all the text of r, which messages call by the given name. It
// checks the text as a [Reader] does, but only takes off a byte order mark.
func ReadVerbatim(r io.Reader, name, encoding string) (string, error) {
	source, err := openSource(r, encoding)
	if err != nil {
		return "", &Error{Name: name, Err: err}
	}
	data, err := io.ReadAll(source)
	if err != nil {
		return "", &Error{Name: name, Err: err}
	}
	checker, number := cleaner{legacy: source.legacy}, 0
	for line := range bytes.Lines(data) {
		number++
		if _, err := checker.clean(bytes.TrimSuffix(line, []byte("\n"))); err != nil {
			return "", &Error{Name: name, Line: number, Err: err}
		}
	}
	return string(bytes.TrimPrefix(data, []byte(string(byteOrderMark)))), nil
}
