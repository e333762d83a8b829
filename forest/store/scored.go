package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

// Scoring says what scored the forests of a scored store.
type Scoring struct {
	// Search describes the search whose explored forests are kept.
	Search string `msgpack:"search"`
	// Features names the features, in the order in which the records number them.
	Features []string `msgpack:"features"`
	// Sources are what the values came from. They hold only while none changes.
	Sources []Source `msgpack:"sources"`
}

// Source is one part of a model, with a digest of its content.
type Source struct {
	Name   string `msgpack:"name"`
	Digest string `msgpack:"digest"`
}

// ScoredWriter writes a scored store, which appears whole or not at all.
type ScoredWriter struct {
	out    *textio.Output
	lock   *lock.Lock
	seal   seal
	index  []byte
	count  int
	offset int64
	frame  []byte
}

// CreateScored starts a scored store at path, which may replace a scored store but
// no other file. The header must have its Scoring.
func CreateScored(path string, h Header) (w *ScoredWriter, err error) {
	if h.Scoring == nil {
		return nil, errors.New("the header of a scored store must say what scored it")
	}
	if extension := filepath.Ext(path); textio.IsStandard(path) || extension == ".gz" || extension == ".zst" {
		return nil, fmt.Errorf("%s: want a file that is not compressed for a scored store, since it is read in any order", path)
	}
	header, err := h.encode()
	if err != nil {
		return nil, err
	}
	w = &ScoredWriter{seal: sealOf(header), index: []byte{0}}
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		if w.lock, err = lock.Acquire(path); err != nil {
			return nil, err
		}
		if err := mayReplace(path); err != nil {
			w.Close()
			return nil, err
		}
	}
	if w.out, err = textio.Create(path); err == nil {
		err = w.write(header)
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// mayReplace refuses to let a scored store take the place of any other kind of file.
func mayReplace(path string) error {
	old, err := openHeader(path)
	switch {
	case errors.Is(err, errNotAStore):
		return fmt.Errorf("%w, so it is not overwritten", err)
	case err != nil:
		return nil //nolint:nilerr // there is no file, or a store that cannot be read
	case old.header.Scoring == nil:
		return errors.Join(fmt.Errorf("%s: found a store that is not scored, so it is not overwritten", path), old.Close())
	}
	return old.Close()
}

// Append adds the next sentence: its record, and the stored form of its scored
// forest, which is empty if it has none.
func (w *ScoredWriter) Append(record Packed, scored []byte) error {
	if len(record)+len(scored) > maxRecord/2 {
		record = Record{Problem: fmt.Sprintf("the scored forest takes more than %d MiB", maxRecord/2>>20)}.Pack()
		scored = nil
	}
	prefix := binary.AppendUvarint(nil, uint64(len(record)))
	w.frame = binary.AppendUvarint(w.frame[:0], uint64(len(prefix)+len(record)+len(scored)))
	w.frame = w.seal.close(append(append(append(w.frame, prefix...), record...), scored...), w.count)
	w.index = binary.AppendUvarint(w.index, uint64(len(w.frame)))
	w.count++
	return w.write(w.frame)
}

func (w *ScoredWriter) write(data []byte) error {
	n, err := w.out.Write(data)
	w.offset += int64(n)
	return err
}

// Finish writes the index and puts the store in its place.
func (w *ScoredWriter) Finish() error {
	if err := w.write(binary.LittleEndian.AppendUint64(w.seal.close(w.index, w.count), uint64(w.offset))); err != nil {
		return err
	}
	return w.out.Commit()
}

// Close ends the writing. Without Finish before it, nothing has changed on disk.
func (w *ScoredWriter) Close() {
	if w.out != nil {
		w.out.Abort()
	}
	w.lock.Release()
}

// cutScored divides the body of a scored store's frame.
func cutScored(body []byte) (record Packed, scored []byte, err error) {
	size, n := binary.Uvarint(body)
	if n <= 0 || size > uint64(len(body)-n) {
		return nil, nil, errMalformed
	}
	return body[n:][:size], body[n:][size:], nil
}
