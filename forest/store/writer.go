package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/lock"
)

// Writer appends records to a store. Each is handed to the operating system at
// once, so a process that is killed loses none that was appended.
//
// A writer leaves the file alone until the first call of Append or Finish, so a
// run that fails before it has anything to write damages nothing.
type Writer struct {
	path   string
	lock   *lock.Lock
	file   *os.File
	header []byte
	kept   *Reader // the whole frames of a resumed store
	index  []byte
	count  int
	offset int64
	frame  []byte
	compressor
}

// Create starts a store at path, which may replace a store but no other file.
func Create(path string, h Header) (*Writer, error) {
	h.Scoring = nil // that is for CreateScored
	header, err := h.encode()
	if err != nil {
		return nil, err
	}
	w := &Writer{path: path, header: header, index: []byte{0}}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return w, nil
	}
	if w.lock, err = lock.Acquire(path); err != nil {
		return nil, err
	}
	old, err := openHeader(path)
	if errors.Is(err, errNotAStore) {
		return nil, errors.Join(fmt.Errorf("%w, so it is not overwritten", err), w.Close())
	}
	if err == nil {
		return w, old.Close()
	}
	return w, nil
}

// Resume is like Create, but keeps the whole frames of the store at path, if
// there is one. It must have been started with the same header.
func Resume(path string, h Header) (*Writer, error) {
	w, err := Create(path, h)
	if err != nil || w.lock == nil { // a pipe or a device has nothing to keep
		return w, err
	}
	old, err := openHeader(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, errTruncated) {
		return w, nil
	}
	if err == nil {
		w.kept = old
		err = sameHeader(path, old.header, h)
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	old.scan()
	old.loadDictionary()
	w.dictionary, w.count, w.offset = old.dictionary, old.Len(), old.bounds[old.Len()]
	w.text = slices.Clone(w.text)
	for i := range old.Len() {
		w.index = binary.AppendUvarint(w.index, uint64(old.bounds[i+1]-old.bounds[i]))
	}
	return w, nil
}

func sameHeader(path string, old, h Header) error {
	switch {
	case old.Scoring != nil:
		return fmt.Errorf("%s: cannot resume: the store is scored", path)
	case old.Fingerprint != h.Fingerprint:
		return fmt.Errorf("%s: cannot resume: the store was made with another source model (fingerprint %s, not %s)", path, old.Fingerprint, h.Fingerprint)
	case !slices.Equal(old.Backoff, h.Backoff):
		return fmt.Errorf("%s: cannot resume: the store was made with the back-off chain %q, not %q", path, old.Backoff, h.Backoff)
	case old.Preparation != h.Preparation:
		return fmt.Errorf("%s: cannot resume: the store was made with %s, not %s", path, old.Preparation, h.Preparation)
	}
	return nil
}

// Len returns the number of sentences so far, with those that Resume kept.
func (w *Writer) Len() int { return w.count }

// Kept returns the record of a sentence that Resume kept.
func (w *Writer) Kept(i int) (Record, error) {
	if w.kept == nil {
		return Record{}, fmt.Errorf("%s: no sentence was kept", w.path)
	}
	return w.kept.Read(i)
}

// Append adds the next sentence.
func (w *Writer) Append(record Packed) error {
	if len(record) > maxRecord/2 {
		record = Record{Problem: fmt.Sprintf("the forest takes more than %d MiB", maxRecord/2>>20)}.Pack()
	}
	compressed, err := w.compress(w.frame[:0], record)
	if err != nil {
		return err
	}
	w.frame = slices.Insert(compressed, 0, binary.AppendUvarint(nil, uint64(len(compressed)))...)
	w.frame = w.seal().close(w.frame, w.count)
	if err := w.write(w.frame); err != nil {
		return err
	}
	w.index = binary.AppendUvarint(w.index, uint64(len(w.frame)))
	w.count++
	return nil
}

// Finish writes the index, which marks the store as complete.
func (w *Writer) Finish() error {
	if err := w.write(nil); err != nil {
		return err
	}
	if err := w.write(binary.LittleEndian.AppendUint64(w.seal().close(w.index, w.count), uint64(w.offset))); err != nil {
		return err
	}
	if w.lock == nil { // a pipe or a device
		return nil
	}
	return w.file.Sync()
}

// Close closes the file. Without Finish before it, the store can be resumed.
func (w *Writer) Close() error {
	defer w.lock.Release()
	var err error
	if w.kept != nil {
		err = w.kept.Close()
	}
	if w.file != nil {
		err = errors.Join(err, w.file.Close())
	}
	return err
}

func (w *Writer) seal() seal {
	if w.kept != nil {
		return w.kept.seal
	}
	return sealOf(w.header)
}

func (w *Writer) write(data []byte) error {
	if w.file == nil {
		if err := w.openFile(); err != nil {
			return err
		}
	}
	n, err := w.file.Write(data)
	w.offset += int64(n)
	return err
}

func (w *Writer) openFile() (err error) {
	if w.kept == nil {
		if w.file, err = os.OpenFile(w.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666); err != nil {
			return err
		}
		return w.write(w.header)
	}
	if w.file, err = os.OpenFile(w.path, os.O_WRONLY, 0); err != nil {
		return err
	}
	if err := w.file.Truncate(w.offset); err != nil {
		return err
	}
	_, err = w.file.Seek(w.offset, io.SeekStart)
	return err
}
