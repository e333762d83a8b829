package blob

import (
	"bytes"
	"math/bits"
	"unsafe"

	"github.com/cespare/xxhash/v2"
)

// Strings is a numbered set of strings with a hash index, in three flat arrays.
type Strings struct {
	text  []byte
	ends  []uint32
	slots []uint32 // open addressing: a string's number plus one, or 0
}

// StringArrays is the number of arrays that a [Strings] occupies in a file.
const StringArrays = 3

// NewStrings numbers the given strings, which must be distinct, from 0.
func NewStrings(list []string) Strings {
	s := Strings{ends: make([]uint32, len(list)), slots: make([]uint32, 1<<bits.Len(uint(len(list)*3/2+1)))}
	mask := uint64(len(s.slots) - 1)
	for i, str := range list {
		s.text = append(s.text, str...)
		s.ends[i] = uint32(len(s.text))
		at := xxhash.Sum64String(str) & mask
		for s.slots[at] != 0 {
			at = (at + 1) & mask
		}
		s.slots[at] = uint32(i + 1)
	}
	return s
}

// Arrays returns what to write to a file.
func (s *Strings) Arrays() [][]byte { return [][]byte{s.text, Bytes(s.ends), Bytes(s.slots)} }

// Detach copies the text out of its file. Strings from At then stay valid for ever,
// which those that reach a program's results must.
func (s *Strings) Detach() { s.text = bytes.Clone(s.text) }

// OpenStrings takes the first [StringArrays] arrays as a set of strings, and
// reports whether they are one.
func OpenStrings(arrays [][]byte) (Strings, bool) {
	if len(arrays) < StringArrays {
		return Strings{}, false
	}
	s := Strings{text: arrays[0], ends: Array[uint32](arrays[1]), slots: Array[uint32](arrays[2])}
	used := 0
	for _, slot := range s.slots {
		if int(slot) > len(s.ends) {
			return Strings{}, false
		}
		if slot != 0 {
			used++
		}
	}
	return s, bits.OnesCount(uint(len(s.slots))) == 1 && used < len(s.slots) && Offsets(s.ends, len(s.text))
}

// Offsets reports whether ends never falls and stays within size.
func Offsets(ends []uint32, size int) bool {
	var last uint32
	for _, end := range ends {
		if end < last {
			return false
		}
		last = end
	}
	return int(last) <= size
}

// Len returns the number of strings.
func (s *Strings) Len() int { return len(s.ends) }

// At returns string i, without allocating.
func (s *Strings) At(i int32) string {
	var start uint32
	if i > 0 {
		start = s.ends[i-1]
	}
	text := s.text[start:s.ends[i]]
	return unsafe.String(unsafe.SliceData(text), len(text))
}

// Find returns the number of str, or -1.
func (s *Strings) Find(str string) int32 {
	mask := uint64(len(s.slots) - 1)
	for at := xxhash.Sum64String(str) & mask; s.slots[at] != 0; at = (at + 1) & mask {
		if i := int32(s.slots[at] - 1); s.At(i) == str {
			return i
		}
	}
	return -1
}
