package blob

import (
	"errors"
	"io"
	"os"
	"slices"
	"unsafe"
)

// Spool is an array that is only appended to, and whose beginning may be in a
// temporary file. The zero value is empty.
type Spool[T Number] struct {
	file    *os.File
	spilled int // the number of elements in the file
	tail    []T
}

// Len returns the number of elements.
func (s *Spool[T]) Len() int { return s.spilled + len(s.tail) }

// Add appends elements.
func (s *Spool[T]) Add(elements ...T) { s.tail = append(s.tail, elements...) }

// Spill moves the elements so far to a file in dir.
func (s *Spool[T]) Spill(dir string) (err error) {
	if len(s.tail) == 0 {
		return nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp(dir, ".array-*"); err != nil {
			return err
		}
	}
	_, err = s.file.Write(Bytes(s.tail))
	s.spilled, s.tail = s.Len(), s.tail[:0]
	return err
}

// Stream returns all the elements. It is valid until the spool changes.
func (s *Spool[T]) Stream() Stream {
	stream := Stream{Tail: Bytes(s.tail)}
	if s.file != nil {
		stream.Head = io.NewSectionReader(s.file, 0, int64(s.spilled)*int64(unsafe.Sizeof(T(0))))
	}
	return stream
}

// Read returns the spilled elements from first to before end, in the room of a buffer.
func (s *Spool[T]) Read(first, end int, buffer *[]byte) ([]T, error) {
	size := int(unsafe.Sizeof(T(0)))
	*buffer = slices.Grow((*buffer)[:0], (end-first)*size)[:(end-first)*size]
	_, err := s.file.ReadAt(*buffer, int64(first)*int64(size))
	return Array[T](*buffer), err
}

// Each visits the elements in order, a stretch at a time.
func (s *Spool[T]) Each(visit func([]T) error) error {
	const stretch = 1 << 15
	var buffer []byte
	for first := 0; first < s.spilled; first += stretch {
		elements, err := s.Read(first, min(first+stretch, s.spilled), &buffer)
		if err == nil {
			err = visit(elements)
		}
		if err != nil {
			return err
		}
	}
	for elements := range slices.Chunk(s.tail, stretch) {
		if err := visit(elements); err != nil {
			return err
		}
	}
	return nil
}

// Close empties the spool and removes its file.
func (s *Spool[T]) Close() error {
	file := s.file
	*s = Spool[T]{}
	if file == nil {
		return nil
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}
