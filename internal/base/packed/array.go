// Package packed holds arrays of whole numbers in as few bits as they need, in a
// form that is read in place from a mapped file.
//
// An array has one of two encodings. The plain one is a single byte array of
// little-endian int32s. The packed one is two byte
// arrays: a header of int64s, and the numbers end to end in two's complement, with
// 8 spare bytes after them. The header has the count of numbers and their width in
// bits. If the numbers rise, it also has the first of each block of 64, and the
// others are stored as differences from that.
package packed

import (
	"encoding/binary"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

const (
	blockBits = 6
	// mostUnaligned is the widest number that one load can fetch from any bit of a byte.
	mostUnaligned = 57
	spareBytes    = 8
	headerFields  = 2
)

// Array is a list of numbers that cannot be changed. The zero value is empty.
type Array struct {
	int32s []int32 // the numbers, if they are just that

	data   []byte
	header []byte
	bases  []int64
	width  uint
	length int
}

// Plain opens the plain encoding.
func Plain(data []byte) Array {
	return Array{int32s: blob.Array[int32](data), data: data, width: 32, length: len(data) / 4}
}

// Open opens the packed encoding, and reports whether the two arrays are one.
func Open(header, data []byte) (Array, bool) {
	fields := blob.Array[int64](header)
	if len(fields) < headerFields {
		return Array{}, false
	}
	length := fields[0]
	width := fields[1]
	bases := fields[headerFields:]
	room := 8 * int64(len(data)-spareBytes)
	if width < 1 || width > mostUnaligned && width != 64 || length < 0 || room < 0 || length > room/width {
		return Array{}, false
	}
	a := Array{data: data, header: header, width: uint(width), length: int(length)}
	if len(bases) > 0 {
		a.bases = bases
	} else if width == 32 {
		a.int32s = blob.Array[int32](data)[:length]
	}
	return a, len(bases) == 0 || len(bases) == (a.length+1<<blockBits-1)>>blockBits
}

// Encoding returns the one or two byte arrays that a was opened from.
func (a *Array) Encoding() [][]byte {
	if a.header == nil {
		return [][]byte{a.data}
	}
	return [][]byte{a.header, a.data}
}

// Len returns the number of numbers.
func (a *Array) Len() int { return a.length }

// Width returns the bits that each number takes.
func (a *Array) Width() uint { return a.width }

// Bytes returns the numbers end to end.
func (a *Array) Bytes() []byte { return a.data[:a.length*int(a.width)/8] }

// Int32s returns the numbers if they are stored as plain int32s, and otherwise nil.
func (a *Array) Int32s() []int32 { return a.int32s }

// At returns number i.
func (a *Array) At(i int) int {
	if a.int32s != nil {
		return int(a.int32s[i])
	}
	return a.unpack(i)
}

func (a *Array) unpack(i int) int {
	if uint(i) >= uint(a.length) {
		panic("packed: index out of range")
	}
	bit := uint64(i) * uint64(a.width)
	word := binary.LittleEndian.Uint64(a.data[bit/8:]) >> (bit % 8)
	unused := (64 - a.width) & 63
	number := int64(word<<unused) >> unused
	if a.bases != nil {
		number += a.bases[i>>blockBits]
	}
	return int(number)
}

// Range takes the numbers as the ends of consecutive ranges, and returns range i.
func (a *Array) Range(i int) (first, end int) {
	if i > 0 {
		first = a.At(i - 1)
	}
	return first, a.At(i)
}

// Search looks for a number among the sorted ones from first to before end. It
// returns where that is or would be, and whether it is there.
func (a *Array) Search(first, end int, number int32) (int, bool) {
	if a.int32s != nil {
		i, found := slices.BinarySearch(a.int32s[first:end], number)
		return first + i, found
	}
	for first < end {
		middle := first + (end-first)/2
		switch there := a.unpack(middle); {
		case there < int(number):
			first = middle + 1
		case there > int(number):
			end = middle
		default:
			return middle, true
		}
	}
	return first, false
}
