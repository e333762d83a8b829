package textio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// compression is a format of packed files. Its magic tells it on reading, and
// its extension on writing.
type compression struct {
	name       string
	magics     []string
	extensions []string
	reader     func(*bufio.Reader) (io.Reader, error)  // nil if we can only name it
	writer     func(io.Writer) (io.WriteCloser, error) // likewise
	unpacker   string                                  // the command for one that we cannot read
}

var compressions = []compression{
	{
		name: "gzip", magics: []string{"\x1f\x8b"}, extensions: []string{".gz", ".gzip"},
		reader: func(r *bufio.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		writer: func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	},
	{
		// The second magic starts the skippable frame that parallel zstd writes first.
		name: "zstd", magics: []string{"\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"}, extensions: []string{".zst", ".zstd"},
		// On one thread the decoder starts no goroutine, so it needs no closing.
		reader: func(r *bufio.Reader) (io.Reader, error) {
			return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		},
		writer: func(w io.Writer) (io.WriteCloser, error) {
			return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true))
		},
	},
	{
		name: "xz", magics: []string{"\xfd7zXZ\x00"}, extensions: []string{".xz"},
		reader: newXZReader,
		writer: func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
	{
		name: "bzip2", magics: bzip2Magics(), extensions: []string{".bz2", ".bzip2", ".bz"},
		reader: func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil },
	},
	{name: "zip", magics: []string{"PK\x03\x04", "PK\x05\x06"}, extensions: []string{".zip"}, unpacker: "unzip -p"},
	{name: "7z", magics: []string{"7z\xbc\xaf\x27\x1c"}, extensions: []string{".7z"}, unpacker: "7z x -so"},
	{name: "rar", magics: []string{"Rar!\x1a\x07"}, extensions: []string{".rar"}, unpacker: "unrar p"},
	{name: "lz4", magics: []string{"\x04\x22\x4d\x18", "\x02\x21\x4c\x18"}, extensions: []string{".lz4"}, unpacker: "lz4 -dc"},
	{name: "lzma", magics: []string{"\x5d\x00\x00"}, extensions: []string{".lzma"}, unpacker: "xz -dc"},
	{name: "lzip", magics: []string{"LZIP\x01"}, extensions: []string{".lz"}, unpacker: "lzip -dc"},
	{name: "lzop", magics: []string{"\x89LZO\x00"}, extensions: []string{".lzo"}, unpacker: "lzop -dc"},
	{name: "compress", magics: []string{"\x1f\x9d"}, unpacker: "gzip -dc"},
	{name: "tar", extensions: []string{".tar", ".tgz", ".tbz2", ".txz"}},
}

// bzip2Magics lists the starts of a bzip2 file: its level, then the mark of a
// block or, if it is empty, that of the end.
func bzip2Magics() (magics []string) {
	for level := '1'; level <= '9'; level++ {
		magics = append(magics, "BZh"+string(level)+"1AY&SY", "BZh"+string(level)+"\x17rE8P\x90")
	}
	return magics
}

// compressionNamed returns the compression that a file's name promises.
func compressionNamed(path string) (compression, bool) {
	extension := strings.ToLower(filepath.Ext(path))
	for _, c := range compressions {
		if slices.Contains(c.extensions, extension) {
			return c, true
		}
	}
	return compression{}, false
}

var errWideWindow = errors.New("the window is too wide")

// newXZReader checks the window that the first block asks for, since the decoder
// reserves it unseen. The block's header names the filter LZMA2 and that size.
func newXZReader(r *bufio.Reader) (io.Reader, error) {
	const streamHeader, blockFlags, longestSizes = 12, 2, 18
	const lzma2WithOneByte = "\x21\x01"
	head, _ := r.Peek(streamHeader + blockFlags + longestSizes) // an error comes again on reading
	filters := head[min(len(head), streamHeader+blockFlags):]
	if _, size, found := bytes.Cut(filters, []byte(lzma2WithOneByte)); found && len(size) > 0 {
		if window, err := lzma.DecodeDictCap(size[0]); err == nil && window > maxWindow {
			return nil, errWideWindow
		}
	}
	packed := &xzInput{Reader: r}
	unpacked, err := xz.NewReader(packed)
	return xzOutput{unpacked, packed}, err
}

// xzInput remembers the last two bytes of xz data, but for padding with zeros.
type xzInput struct {
	io.Reader
	last [2]byte
}

func (x *xzInput) Read(p []byte) (int, error) {
	n, err := x.Reader.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	for _, c := range data[max(len(data)-len(x.last), 0):] {
		x.last = [2]byte{x.last[1], c}
	}
	return n, err
}

// xzOutput checks that the data ends with the magic of its footer. The decoder
// takes a file that was cut between two blocks for a whole one.
type xzOutput struct {
	io.Reader
	packed *xzInput
}

func (x xzOutput) Read(p []byte) (int, error) {
	n, err := x.Reader.Read(p)
	if err == io.EOF && string(x.packed.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
