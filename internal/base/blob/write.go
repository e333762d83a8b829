package blob

import (
	"encoding/binary"
	"hash/crc32"
	"io"
)

// Stream is an array that need not fit in memory.
type Stream struct {
	// Head, if not nil, holds the bytes that come before Tail.
	Head *io.SectionReader
	Tail []byte
}

// Streams returns arrays that are wholly in memory as streams.
func Streams(arrays [][]byte) []Stream {
	streams := make([]Stream, len(arrays))
	for i, a := range arrays {
		streams[i].Tail = a
	}
	return streams
}

// Size returns the number of bytes.
func (s Stream) Size() uint64 {
	if s.Head == nil {
		return uint64(len(s.Tail))
	}
	return uint64(s.Head.Size()) + uint64(len(s.Tail))
}

// CopyTo writes all the bytes. It may be called any number of times.
func (s Stream) CopyTo(w io.Writer) error {
	if s.Head != nil {
		n, err := io.CopyBuffer(w, io.NewSectionReader(s.Head, 0, s.Head.Size()), make([]byte, 256<<10))
		if err != nil {
			return err
		} else if n < s.Head.Size() {
			return io.ErrUnexpectedEOF
		}
	}
	_, err := w.Write(s.Tail)
	return err
}

// Write writes a file that holds the given arrays, each made by [Bytes].
func (f Format) Write(w io.Writer, arrays ...[]byte) error { return f.WriteStreams(w, Streams(arrays)) }

// WriteStreams is Write for arrays of any size.
func (f Format) WriteStreams(w io.Writer, arrays []Stream) error {
	header := binary.LittleEndian.AppendUint32([]byte(f.Magic), f.Version)
	header = binary.LittleEndian.AppendUint32(header, uint32(len(arrays)))
	for _, a := range arrays {
		header = binary.LittleEndian.AppendUint64(header, a.Size())
	}
	sum := crc32.New(castagnoli)
	summed := io.MultiWriter(w, sum)
	var zeros [alignment]byte
	for _, a := range append([]Stream{{Tail: header}}, arrays...) {
		if err := a.CopyTo(summed); err != nil {
			return err
		}
		if _, err := summed.Write(zeros[:padded(a.Size())-a.Size()]); err != nil {
			return err
		}
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}
