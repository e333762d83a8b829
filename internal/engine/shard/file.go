package shard

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/s2"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

const (
	magic     = "CoppiceP"
	version   = 1
	blockSize = 64 << 10
)

// Writer writes a shard file, which appears whole, on Commit, or not at all.
type Writer struct {
	out     *textio.Output
	blocks  *s2.Writer
	encoder *msgpack.Encoder
}

// Create starts a shard file.
func Create(path string, h Header) (*Writer, error) {
	if ext := filepath.Ext(path); ext == ".gz" || ext == ".zst" {
		return nil, fmt.Errorf("%s: a shard is compressed already: name it without %s", path, ext)
	}
	out, err := textio.Create(path)
	if err != nil {
		return nil, err
	}
	_, _ = out.Write(append([]byte(magic), version)) // an error sticks until Commit
	w := &Writer{out: out, blocks: s2.NewWriter(out, s2.WriterConcurrency(1), s2.WriterBlockSize(blockSize))}
	w.encoder = msgpack.NewEncoder(w.blocks)
	if err := w.encoder.Encode(&h); err != nil {
		w.Abort()
		return nil, err
	}
	return w, nil
}

// Add appends an item.
func (w *Writer) Add(item Item) error { return w.encoder.Encode(&item) }

// Write appends an item that is a part of a stream.
func (w *Writer) Write(data []byte) (int, error) {
	if err := w.Add(Item{Data: data}); err != nil {
		return 0, err
	}
	return len(data), nil
}

// Commit marks the shard as complete, and makes it appear.
func (w *Writer) Commit() error {
	if err := errors.Join(w.encoder.EncodeNil(), w.blocks.Close()); err != nil {
		return err
	}
	return w.out.Commit()
}

// Abort discards the shard, unless it has been committed.
func (w *Writer) Abort() { w.out.Abort() }

// Reader reads a shard file.
type Reader struct {
	Header
	Path    string
	file    *os.File
	decoder *msgpack.Decoder
	ended   bool
	unread  []byte
}

// Open opens a shard file and reads its header.
func Open(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{Path: path, file: file}
	if err := r.start(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return r, nil
}

func (r *Reader) start(in io.Reader) error {
	head := make([]byte, len(magic)+1)
	if _, err := io.ReadFull(in, head); err != nil || string(head[:len(magic)]) != magic {
		return fmt.Errorf("%s: found another kind of file, want what a run with --shard wrote", r.Path)
	}
	if v := head[len(magic)]; v != version {
		return fmt.Errorf("%s: found a shard of version %d, want %d: merge it with the release that wrote it", r.Path, v, version)
	}
	blocks := s2.NewReader(in, s2.ReaderMaxBlockSize(blockSize), s2.ReaderAllocBlock(blockSize))
	r.decoder = msgpack.NewDecoder(bufio.NewReader(blocks))
	if r.decoder.Decode(&r.Header) != nil || !r.Part.valid() {
		return r.damaged()
	}
	return nil
}

func (r *Reader) damaged() error {
	return fmt.Errorf("%s: the shard is damaged or cut off: run it again", r.Path)
}

// Next returns the next item, or nil after the last.
func (r *Reader) Next() (item *Item, err error) {
	if r.ended {
		return nil, nil
	}
	if r.decoder.Decode(&item) != nil {
		return nil, r.damaged()
	}
	r.ended = item == nil
	if r.ended {
		if _, err := r.decoder.PeekCode(); !errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("%s: found more after the end of the shard, want each in a file of its own", r.Path)
		}
	}
	return item, nil
}

// Read reads the stream whose parts the items are.
func (r *Reader) Read(to []byte) (int, error) {
	for len(r.unread) == 0 {
		item, err := r.Next()
		if err != nil {
			return 0, err
		} else if item == nil {
			return 0, io.EOF
		}
		r.unread = item.Data
	}
	n := copy(to, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// Close closes the file.
func (r *Reader) Close() { _ = r.file.Close() } // it was only read

// Check reads a shard to its end, and returns its header and its number of items.
func Check(path string) (h Header, items int, err error) {
	r, err := Open(path)
	if err != nil {
		return h, 0, err
	}
	defer r.Close()
	for ; ; items++ {
		if item, err := r.Next(); item == nil {
			return r.Header, items, err
		}
	}
}
