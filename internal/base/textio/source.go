package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
)

// A compressed file may expand to freeExpansion bytes plus maxRatio times its
// size. Treebanks and rule tables shrink by 5 to 30 times, so the rule stops a
// decompression bomb early and never a real corpus, however large.
const (
	freeExpansion = 256 << 20
	maxRatio      = 200
	maxWindow     = 128 << 20 // as in the zstd program; xz -9 needs half
)

// Blank lines cost far more than their bytes to whoever keeps a sentence for
// each, so lines have a limit of their own. Real files have under one for each
// packed byte.
const (
	freeLines    = 4_000_000
	maxLineRatio = 10
)

// tarMagicAt is where the header of a tar archive names its format.
const tarMagicAt = 257

// source is a file's content, decompressed and converted to UTF-8.
type source struct {
	io.Reader
	legacy *legacyReader // nil unless a legacy encoding has been named
	live   bool          // reading may wait for another process
}

func openSource(r io.Reader, encodingName string) (*source, error) {
	if err := CheckEncoding(encodingName); err != nil {
		return nil, err
	}
	s := &source{live: isLive(r)}
	if s.live {
		r = interruptible(r)
	}
	in, err := decompress(bufio.NewReaderSize(r, blockSize))
	if err != nil {
		return nil, err
	}
	if encodingName == "" {
		if encodingName, err = declaredEncoding(in); err != nil {
			return nil, err
		}
	}
	if head := sample(in); len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) && bytes.IndexByte(head[:tarMagicAt], 0) >= 0 {
		return nil, errors.New("found a tar archive, want one of its files; unpack it with tar -xf")
	}
	s.Reader, s.legacy = decode(in, encodingName, s.live)
	return s, nil
}

func isLive(r io.Reader) bool {
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		info, err := r.Stat()
		return err != nil || !info.Mode().IsRegular()
	case interface{ Len() int }: // text in memory
		return false
	}
	return true
}

// hasPrefix reports whether the unread input starts with magic. It waits for a
// further byte only while those before it match.
func hasPrefix(in *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		if head, _ := in.Peek(n); string(head) != magic[:n] {
			return false
		}
	}
	return true
}

// decompress returns the content of in, which need not be compressed.
func decompress(in *bufio.Reader) (*bufio.Reader, error) {
	if _, err := in.Peek(1); err == io.EOF {
		return bufio.NewReader(strings.NewReader("")), nil // a terminal would be asked again
	} else if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(compressions, func(c compression) bool {
		return slices.ContainsFunc(c.magics, func(magic string) bool { return hasPrefix(in, magic) })
	})
	if i < 0 {
		return in, nil
	}
	c := compressions[i]
	if c.reader == nil {
		return nil, fmt.Errorf("found %s data, want text, gzip, zstd, xz or bzip2; unpack it with %s", c.name, c.unpacker)
	}
	e := &expander{format: c.name, packed: countingReader{Reader: in}}
	var err error
	if e.unpacked, err = c.reader(bufio.NewReader(&e.packed)); err != nil {
		return nil, e.explain(err)
	}
	return bufio.NewReaderSize(e, blockSize), nil
}

type countingReader struct {
	io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
}

// expander reads a compressed stream and keeps it within the limits.
type expander struct {
	format   string
	packed   countingReader
	unpacked io.Reader
	size     int64
	lines    int64
	err      error // kept, since peeking at the start consumes an error
}

func (e *expander) Read(p []byte) (int, error) {
	if e.err != nil {
		return 0, e.err
	}
	n, err := e.unpacked.Read(p)
	e.size += int64(n)
	e.lines += int64(bytes.Count(p[:n], []byte{'\n'}))
	if e.size > freeExpansion+maxRatio*e.packed.count {
		e.err = fmt.Errorf("found %s data that expands to more than %d MiB plus %d times its size, which is the limit; unpack it first if it is real",
			e.format, freeExpansion>>20, maxRatio)
	} else if e.lines > freeLines+maxLineRatio*e.packed.count {
		e.err = fmt.Errorf("found %s data that expands to more than %d lines plus %d for each of its bytes, which is the limit; unpack it first if it is real",
			e.format, freeLines, maxLineRatio)
	} else if e.err = err; err != nil && err != io.EOF {
		e.err = e.explain(err)
	}
	return n, e.err
}

func (e *expander) explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("found the end of the file inside its %s data; it was cut short", e.format)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded), errors.Is(err, errWideWindow):
		return fmt.Errorf("found %s data with a window of more than %d MiB, which is the limit; unpack it first", e.format, maxWindow>>20)
	}
	return fmt.Errorf("found damaged %s data: %w", e.format, err)
}

// sample returns the start of in: what has arrived, and two bytes if those are
// needed to tell the encoding.
func sample(in *bufio.Reader) []byte {
	if head, _ := in.Peek(1); !bytes.Equal(head, []byte("\n")) {
		_, _ = in.Peek(2) // an error comes again on reading
	}
	head, _ := in.Peek(in.Buffered())
	return head
}
