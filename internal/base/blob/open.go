package blob

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"sync"

	"github.com/edsrzf/mmap-go"
)

// File is an open file. Its arrays are valid for as long as it is reachable, so
// whatever holds one of them must hold the file too.
type File struct {
	Version uint32
	Arrays  [][]byte
	mapping mmap.MMap
	closing sync.Once
}

// Open checks the file at path and maps it. The checksum is computed through
// ordinary reads, so only the pages that are used later count as the process's
// memory.
func (f Format) Open(path string) (*File, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // opened for reading only
	info, err := in.Stat()
	if err != nil {
		return nil, err
	}
	version, err := f.check(in, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	content, mapping, err := load(in, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	arrays, ok := split(content)
	file := &File{Version: version, Arrays: arrays, mapping: mapping}
	if !ok {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, f.Damaged("its arrays do not fill it")), file.Close())
	}
	return file, nil
}

// Parse is Open for a file that is already in memory.
func (f Format) Parse(data []byte) (*File, error) {
	version, err := f.check(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	arrays, ok := split(data)
	if !ok {
		return nil, f.Damaged("its arrays do not fill it")
	}
	return &File{Version: version, Arrays: arrays}, nil
}

// Damaged returns the error for a file of this format that cannot be right.
func (f Format) Damaged(why string) error {
	return fmt.Errorf("the %s is damaged: %s", f.Name, why)
}

// check verifies the magic, the version and the checksum, in that order.
func (f Format) check(in io.ReaderAt, size int64) (version uint32, err error) {
	var header [headerSize]byte
	n, err := in.ReadAt(header[:], 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	if !bytes.HasPrefix(header[:n], []byte(f.Magic)) {
		return 0, fmt.Errorf("not a Coppice %s", f.Name)
	}
	if size < headerSize+checksumSize {
		return 0, f.Damaged("it is truncated")
	}
	version = binary.LittleEndian.Uint32(header[8:])
	if version > f.Version {
		return 0, fmt.Errorf("the %s has format version %d, newer than this program's %d: upgrade Coppice", f.Name, version, f.Version)
	}
	sum := crc32.New(castagnoli)
	if _, err := io.CopyBuffer(sum, io.NewSectionReader(in, 0, size-checksumSize), make([]byte, 128<<10)); err != nil {
		return 0, err
	}
	var want [checksumSize]byte
	if _, err := in.ReadAt(want[:], size-checksumSize); err != nil {
		return 0, err
	}
	if sum.Sum32() != binary.LittleEndian.Uint32(want[:]) {
		return 0, f.Damaged("its checksum is wrong, so it was truncated or altered")
	}
	return version, nil
}

// split cuts a checked file into its arrays.
func split(data []byte) (arrays [][]byte, ok bool) {
	end := uint64(len(data) - checksumSize)
	count := uint64(binary.LittleEndian.Uint32(data[12:]))
	at := headerSize + 8*count
	if at > end {
		return nil, false
	}
	for i := range count {
		size := binary.LittleEndian.Uint64(data[headerSize+8*i:])
		if size > end-at || padded(size) > end-at {
			return nil, false
		}
		arrays = append(arrays, data[at:at+size:at+size])
		at += padded(size)
	}
	return arrays, at == end
}
