package train

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"

	"github.com/klauspost/compress/s2"
)

// A spool is a file of byte strings that is written once and read from the start
// many times. The corpus lives in spools, so that its size is no matter for
// memory and its files, which may be pipes, are parsed only once.
type spool string

// write fills the spool with what fill adds, and returns a digest of that.
func (s spool) write(fill func(add func(item []byte) error) error) (digest string, err error) {
	file, err := os.Create(string(s))
	if err != nil {
		return "", err
	}
	out := s2.NewWriter(file, s2.WriterConcurrency(1), s2.WriterBlockSize(1<<18))
	hash := sha256.New()
	var frame []byte
	err = fill(func(item []byte) error {
		frame = append(appendNumber(frame[:0], len(item)), item...)
		hash.Write(frame)
		_, err := out.Write(frame)
		return err
	})
	if err != nil {
		_ = file.Close()
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)), errors.Join(out.Close(), file.Close())
}

type spoolReader struct {
	file *os.File
	in   *bufio.Reader
	item []byte
}

func (s spool) open() (*spoolReader, error) {
	file, err := os.Open(string(s))
	if err != nil {
		return nil, err
	}
	return &spoolReader{file: file, in: bufio.NewReaderSize(s2.NewReader(file), 1<<16)}, nil
}

func (r *spoolReader) next() ([]byte, error) {
	size, err := binary.ReadUvarint(r.in)
	if err == nil {
		r.item = append(r.item[:0], make([]byte, size)...)
		_, err = io.ReadFull(r.in, r.item)
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", r.file.Name(), err)
	}
	return r.item, nil
}

func (r *spoolReader) close() { _ = r.file.Close() } // it was only read

// together reads spools of so many items side by side. Each list of items is
// valid until the next.
func together(count int, spools ...spool) iter.Seq2[[][]byte, error] {
	return func(yield func([][]byte, error) bool) {
		var readers []*spoolReader
		defer func() {
			for _, r := range readers {
				r.close()
			}
		}()
		for _, s := range spools {
			r, err := s.open()
			if err != nil {
				yield(nil, err)
				return
			}
			readers = append(readers, r)
		}
		items := make([][]byte, len(spools))
		for range count {
			for i, r := range readers {
				var err error
				if items[i], err = r.next(); err != nil {
					yield(nil, err)
					return
				}
			}
			if !yield(items, nil) {
				return
			}
		}
	}
}
