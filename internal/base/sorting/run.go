package sorting

import (
	"encoding/binary"
	"errors"
	"io"
)

// A run is a sequence of fields, each a length and so many bytes:
//
//	the number of symbols; each symbol; each record; an empty field
//
// A record is the length of the prefix that its key shares with the one before,
// the count, and the rest of the key. All numbers are varints.

const (
	readSize = 32 << 10
	maxField = 1 << 26 // far above any real key; a damaged length must not exhaust memory
)

var errDamaged = errors.New("the counts are damaged")

type runWriter struct {
	data  []byte
	field []byte
	last  []uint32
}

func (w *runWriter) begin(symbols []string) {
	w.data, w.last = w.data[:0], w.last[:0]
	w.put(binary.AppendUvarint(w.field[:0], uint64(len(symbols))))
	for _, name := range symbols {
		w.put(append(w.field[:0], name...))
	}
}

func (w *runWriter) add(key []uint32, count int64) {
	shared := 0
	for shared < len(key) && shared < len(w.last) && key[shared] == w.last[shared] {
		shared++
	}
	field := binary.AppendUvarint(w.field[:0], uint64(shared))
	field = binary.AppendVarint(field, count)
	for _, id := range key[shared:] {
		field = binary.AppendUvarint(field, uint64(id))
	}
	w.put(field)
	w.last = append(w.last[:shared], key[shared:]...)
}

func (w *runWriter) end() { w.put(w.field[:0]) }

func (w *runWriter) put(field []byte) {
	w.data = append(binary.AppendUvarint(roomy(w.data, len(field)+binary.MaxVarintLen32), uint64(len(field))), field...)
	w.field = field
}

// cursor reads one run.
type cursor struct {
	unread []byte
	more   io.Reader // nil once unread is all that is left
	buffer []byte
	ids    []uint32 // what the run's symbols are called outside it; nil for plain numbers

	key   []uint32
	count int64
	err   error
}

// fill tries to make n bytes available.
func (c *cursor) fill(n int) {
	if len(c.unread) >= n || c.more == nil {
		return
	}
	if len(c.buffer) < n {
		c.buffer = make([]byte, n)
	}
	kept := copy(c.buffer, c.unread)
	read, err := io.ReadAtLeast(c.more, c.buffer[kept:], n-kept)
	c.unread = c.buffer[:kept+read]
	if err != nil {
		c.more = nil
		if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			c.err = err
		}
	}
}

func (c *cursor) fail() bool {
	if c.err == nil {
		c.err = errDamaged
	}
	return false
}

// field returns the next field, which is valid until the next call.
func (c *cursor) field() ([]byte, bool) {
	c.fill(binary.MaxVarintLen32)
	size, n := binary.Uvarint(c.unread)
	if n <= 0 || size > maxField {
		return nil, c.fail()
	}
	end := n + int(size)
	c.fill(end)
	if len(c.unread) < end {
		return nil, c.fail()
	}
	field := c.unread[n:end]
	c.unread = c.unread[end:]
	return field, true
}

// readSymbols reads the head of the run and numbers its symbols in symbols.
func (c *cursor) readSymbols(symbols *Symbols) bool {
	field, _ := c.field()
	total, n := binary.Uvarint(field)
	if n <= 0 {
		return c.fail()
	}
	for range total {
		name, ok := c.field()
		if !ok {
			return false
		}
		c.ids = append(c.ids, symbols.ID(name))
	}
	return true
}

// next reads a record. It returns false at the end and on an error.
func (c *cursor) next() bool {
	field, _ := c.field()
	if len(field) == 0 {
		return false
	}
	shared, n := binary.Uvarint(field)
	if n <= 0 || shared > uint64(len(c.key)) {
		return c.fail()
	}
	count, m := binary.Varint(field[n:])
	if m <= 0 {
		return c.fail()
	}
	key := c.key[:shared]
	for field = field[n+m:]; len(field) > 0; field = field[n:] {
		var id uint64
		id, n = binary.Uvarint(field)
		if n <= 0 || c.ids != nil && id >= uint64(len(c.ids)) {
			return c.fail()
		}
		if c.ids != nil {
			id = uint64(c.ids[id])
		}
		key = append(key, uint32(id))
	}
	c.key, c.count = key, count
	return true
}
