package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
)

// Reader reads the records of a store. It is safe for concurrent use.
type Reader struct {
	file   *os.File
	path   string
	header Header
	seal   seal
	// bounds holds the offset of each frame, and of the end of the last.
	bounds []int64
	decompressor
}

// Open opens a store that was written to its end.
func Open(path string) (*Reader, error) {
	r, err := openHeader(path)
	if err != nil {
		return nil, err
	}
	if !r.readIndex() {
		if r.header.Scoring != nil {
			return nil, errors.Join(fmt.Errorf("%s: the scored store is truncated or its index is damaged: rescore again", path), r.Close())
		}
		r.scan()
		return nil, errors.Join(fmt.Errorf(
			"%s: the store is truncated or its index is damaged; its first %d sentences are whole, and decode --resume completes it",
			path, r.Len()), r.Close())
	}
	r.loadDictionary()
	return r, nil
}

func openHeader(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && !info.Mode().IsRegular() {
		return nil, errors.Join(fmt.Errorf("%s: found a directory, pipe or device, want a store in a file, since it is read in any order", path), file.Close())
	}
	header, raw, err := readHeader(file)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	r := &Reader{file: file, path: path, header: header, seal: sealOf(raw), bounds: []int64{int64(len(raw))}}
	if err := r.start(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return r, nil
}

// readIndex sets the bounds from the index, and reports whether it is sound.
func (r *Reader) readIndex() bool {
	info, err := r.file.Stat()
	if err != nil || info.Size() < r.bounds[0]+trailerSize {
		return false
	}
	end := info.Size() - trailerSize
	var trailer [trailerSize]byte
	if _, err := r.file.ReadAt(trailer[:], end); err != nil {
		return false
	}
	start := int64(binary.LittleEndian.Uint64(trailer[:]))
	if start < r.bounds[0] || start > end-checksumSize-1 || end-start > maxRecord {
		return false
	}
	index := make([]byte, end-start)
	if _, err := r.file.ReadAt(index, start); err != nil {
		return false
	}
	bounds := r.bounds[:1:1]
	for sizes := index[1 : len(index)-checksumSize]; len(sizes) > 0; {
		size, n := binary.Uvarint(sizes)
		if n <= 0 || size > maxRecord {
			return false
		}
		bounds = append(bounds, bounds[len(bounds)-1]+int64(size))
		sizes = sizes[n:]
	}
	if _, ok := r.seal.open(index, len(bounds)-1); !ok || bounds[len(bounds)-1] != start {
		return false
	}
	r.bounds = bounds
	return true
}

// scan sets the bounds from the frames themselves, as far as they are whole.
func (r *Reader) scan() {
	in := bufio.NewReader(io.NewSectionReader(r.file, r.bounds[0], 1<<62))
	for {
		size, err := binary.ReadUvarint(in)
		if err != nil || size == 0 || size > maxRecord {
			return
		}
		rest, err := io.ReadAll(io.LimitReader(in, int64(size)+checksumSize))
		frame := append(binary.AppendUvarint(nil, size), rest...)
		if _, ok := r.seal.open(frame, r.Len()); err != nil || !ok {
			return
		}
		r.bounds = append(r.bounds, r.bounds[r.Len()]+int64(len(frame)))
	}
}

// loadDictionary reads the records that make the dictionary. If one is damaged, Read
// says so for it and for those that depend on it.
func (r *Reader) loadDictionary() {
	for i := 0; i < r.Len() && r.growing() && r.header.Scoring == nil; i++ {
		record, _, err := r.packed(i)
		if err != nil || r.learn(record) != nil {
			return
		}
	}
}

// Header returns the store's header.
func (r *Reader) Header() Header { return r.header }

// Len returns the number of sentences.
func (r *Reader) Len() int { return len(r.bounds) - 1 }

// Read returns the record of sentence i, counted from 0.
func (r *Reader) Read(i int) (Record, error) {
	record, _, err := r.ReadScored(i)
	return record, err
}

// ReadScored is Read that also returns the stored form of the sentence's scored
// forest. That is empty if the store is not scored or the sentence has no derivation.
func (r *Reader) ReadScored(i int) (record Record, scored []byte, err error) {
	if i < 0 || i >= r.Len() {
		return Record{}, nil, fmt.Errorf("%s: there is no sentence %d among its %d", r.path, i, r.Len())
	}
	packed, scored, err := r.packed(i)
	if err == nil {
		if record, err = packed.unpack(); err == nil {
			return record, scored, nil
		}
	}
	return Record{}, nil, fmt.Errorf("%s: the frame of sentence %d is damaged: %w", r.path, i, err)
}

func (r *Reader) packed(i int) (record Packed, scored []byte, err error) {
	frame := make([]byte, r.bounds[i+1]-r.bounds[i])
	if _, err := r.file.ReadAt(frame, r.bounds[i]); err != nil {
		return nil, nil, err
	}
	body, ok := r.seal.open(frame, i)
	_, n := binary.Uvarint(body)
	if !ok || n <= 0 {
		return nil, nil, errors.New("its checksum is wrong")
	}
	if r.header.Scoring != nil {
		return cutScored(body[n:])
	}
	record, err = r.decompress(body[n:])
	return record, nil, err
}

// Close closes the file.
func (r *Reader) Close() error {
	r.decoder.Close()
	return r.file.Close()
}
