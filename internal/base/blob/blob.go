// Package blob reads and writes files of flat arrays that are mapped into
// memory, not parsed. Rule tables and binary language models are such files.
//
// A file is little-endian: an 8-byte magic, a uint32 format version and a uint32
// count of arrays; the length of each array in bytes, as uint64s; the arrays,
// each padded to a multiple of 8 bytes; and the CRC-32C of all that.
package blob

import (
	"encoding/binary"
	"hash/crc32"
	"unsafe"
)

// Format describes one kind of file.
type Format struct {
	Magic   string // 8 bytes
	Version uint32 // the newest version, which is the one written
	Name    string // what to call the file in a message, such as "rule table"
}

// Number is the element type of an array.
type Number interface {
	~int8 | ~uint8 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~float32 | ~float64
}

const (
	headerSize   = 16
	checksumSize = 4
	alignment    = 8
)

var (
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1
)

func padded(n uint64) uint64 { return (n + alignment - 1) &^ (alignment - 1) }

// Bytes returns the little-endian bytes of an array, without copying it if the
// machine has that byte order.
func Bytes[T Number](array []T) []byte {
	size := int(unsafe.Sizeof(T(0)))
	raw := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*size)
	return inOrder(raw, size)
}

// Array is the inverse of [Bytes] for an array of a [File]. The result must
// not be changed.
func Array[T Number](raw []byte) []T {
	size := int(unsafe.Sizeof(T(0)))
	if len(raw) < size {
		return nil
	}
	raw = inOrder(raw, size)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(raw)/size)
}

// inOrder converts between the machine's byte order and the file's.
func inOrder(raw []byte, size int) []byte {
	if littleEndian || size == 1 {
		return raw
	}
	swapped := make([]byte, len(raw))
	for i := range len(raw) / size * size {
		swapped[i] = raw[i^(size-1)]
	}
	return swapped
}
