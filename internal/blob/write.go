package blob

import (
	"encoding/binary"
	"hash/crc32"
	"io"
)

// Write writes a file that holds the given arrays, each made by [Bytes].
func (f Format) Write(w io.Writer, arrays ...[]byte) error {
	header := binary.LittleEndian.AppendUint32([]byte(f.Magic), f.Version)
	header = binary.LittleEndian.AppendUint32(header, uint32(len(arrays)))
	for _, a := range arrays {
		header = binary.LittleEndian.AppendUint64(header, uint64(len(a)))
	}
	sum := crc32.New(castagnoli)
	summed := io.MultiWriter(w, sum)
	var zeros [alignment]byte
	for _, a := range append([][]byte{header}, arrays...) {
		if _, err := summed.Write(a); err != nil {
			return err
		}
		if _, err := summed.Write(zeros[:padded(uint64(len(a)))-uint64(len(a))]); err != nil {
			return err
		}
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}
