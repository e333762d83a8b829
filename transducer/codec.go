package transducer

import (
	"crypto/sha256"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// codec moves a model's fields to or from the arrays of a file. Each model
// lists its fields once, for both directions.
type codec struct {
	version uint32
	reading bool

	// In reading, arrays holds those that are left, and bad says that they were wrong.
	arrays [][]byte
	bad    bool

	// In writing, streams holds the result. A model that is being compiled does not
	// hold its large arrays: they come from built, exact and codes.
	streams      []blob.Stream
	built        func(*packed.Array) []blob.Stream
	exact, codes *blob.Stream
}

// digestOf hashes the arrays of a part.
func digestOf(arrays []blob.Stream) ([]byte, error) {
	sum := sha256.New()
	for _, a := range arrays {
		sum.Write(blob.Bytes([]uint64{a.Size()}))
		if err := a.CopyTo(sum); err != nil {
			return nil, err
		}
	}
	return sum.Sum(nil)[:12], nil
}

func (c *codec) put(arrays ...[]byte) { c.streams = append(c.streams, blob.Streams(arrays)...) }

func (c *codec) take() (array []byte) {
	if len(c.arrays) == 0 {
		c.bad = true
		return nil
	}
	array, c.arrays = c.arrays[0], c.arrays[1:]
	return array
}

func arrayField[T blob.Number](c *codec, field *[]T) { spooledField(c, field, nil) }

// spooledField is arrayField for a field whose content may be in a stream instead.
func spooledField[T blob.Number](c *codec, field *[]T, content *blob.Stream) {
	switch {
	case c.reading:
		*field = blob.Array[T](c.take())
	case content != nil:
		c.streams = append(c.streams, *content)
	default:
		c.put(blob.Bytes(*field))
	}
}

func listsField[T blob.Number](c *codec, field *lists[T]) {
	arrayField(c, &field.items)
	arrayField(c, &field.ends)
}

func (c *codec) numbers(field *packed.Array) {
	switch {
	case c.built != nil:
		c.streams = append(c.streams, c.built(field)...)
	case !c.reading:
		c.put(field.Encoding()...)
	case c.version < packedVersion:
		*field = packed.Plain(c.take())
	default:
		header, data := c.take(), c.take()
		var ok bool
		*field, ok = packed.Open(header, data)
		c.bad = c.bad || !ok
	}
}

func (c *codec) strings(fields ...*blob.Strings) {
	for _, field := range fields {
		if !c.reading {
			c.put(field.Arrays()...)
		} else if set, ok := blob.OpenStrings(c.arrays); ok {
			set.Detach()
			*field, c.arrays = set, c.arrays[blob.StringArrays:]
		} else {
			c.bad = true
		}
	}
}
