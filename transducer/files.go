package transducer

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

// part is one of the three models with the file that holds it.
type part struct {
	file   string
	format blob.Format
	fields func(*codec)
}

func (m *Model) parts() []part {
	return []part{
		{"source.bin", blob.Format{Magic: "CoppiceS", Version: 1, Name: "source model"}, m.source.fields},
		{"weight.bin", blob.Format{Magic: "CoppiceW", Version: 1, Name: "weight model"}, m.weight.fields},
		{"target.bin", blob.Format{Magic: "CoppiceT", Version: 1, Name: "target model"}, m.target.fields},
	}
}

// Save writes source.bin, weight.bin and target.bin into an existing directory.
func (m *Model) Save(dir string) error {
	for _, p := range m.parts() {
		if err := p.write(dir, blob.Streams(arraysOf(p.fields))); err != nil {
			return err
		}
	}
	return nil
}

func (p part) write(dir string, arrays []blob.Stream) error {
	return textio.WriteFile(filepath.Join(dir, p.file), func(w io.Writer) error { return p.format.WriteStreams(w, arrays) })
}

// Open maps the model that [Model.Save] wrote into dir.
func Open(dir string) (*Model, error) {
	m := new(Model)
	for _, p := range m.parts() {
		path := filepath.Join(dir, p.file)
		file, err := p.format.Open(path)
		if err != nil {
			return nil, errors.Join(err, m.Close())
		}
		m.files = append(m.files, file)
		c := codec{reading: true, arrays: file.Arrays}
		if p.fields(&c); c.bad || len(c.arrays) > 0 {
			return nil, errors.Join(fmt.Errorf("%s: %w", path, p.format.Damaged("it has the wrong arrays")), m.Close())
		}
	}
	if !m.consistent() {
		return nil, errors.Join(fmt.Errorf("%s: source.bin, weight.bin and target.bin come from different rule tables: compile the model again", dir), m.Close())
	}
	return m, nil
}

func (m *Model) consistent() bool {
	s, w, t := &m.source, &m.weight, &m.target
	return bytes.Equal(t.source, s.fingerprint) && bytes.Equal(w.target, t.digest) &&
		s.states.Len() >= MaxRank && len(s.roots) == s.tables.Len() && len(t.formOf) == t.words.Len() &&
		len(t.ruleEnd) == m.NumGroups() && len(w.layoutOf) == m.NumRules()
}

var errClosed = errors.New("the model is closed")

// Close releases the files of an opened model. Decoding and making charts are
// errors after that, but charts and translations that exist stay valid.
func (m *Model) Close() error {
	m.closed.Store(true)
	var err error
	for _, f := range m.files {
		err = errors.Join(err, f.Close())
	}
	return err
}

// codec moves a model's fields to or from the arrays of a file. Each model
// lists its fields once, for both directions.
type codec struct {
	reading  bool
	emptying bool // in writing: cut each field of numbers to no length
	arrays   [][]byte
	bad      bool
}

func arraysOf(fields func(*codec)) [][]byte {
	var c codec
	fields(&c)
	return c.arrays
}

// digestOf hashes the fields of a model.
func digestOf(fields func(*codec)) []byte {
	digest, _ := digestStreams(blob.Streams(arraysOf(fields))) // only files can fail
	return digest
}

func digestStreams(arrays []blob.Stream) ([]byte, error) {
	sum := sha256.New()
	for _, a := range arrays {
		sum.Write(blob.Bytes([]uint64{a.Size()}))
		if err := a.CopyTo(sum); err != nil {
			return nil, err
		}
	}
	return sum.Sum(nil)[:12], nil
}

func arrayField[T blob.Number](c *codec, field *[]T) {
	switch {
	case !c.reading:
		if c.arrays = append(c.arrays, blob.Bytes(*field)); c.emptying {
			*field = (*field)[:0]
		}
	case len(c.arrays) == 0:
		c.bad = true
	default:
		*field, c.arrays = blob.Array[T](c.arrays[0]), c.arrays[1:]
	}
}

func listsField[T blob.Number](c *codec, field *lists[T]) {
	arrayField(c, &field.items)
	arrayField(c, &field.ends)
}

func (c *codec) strings(fields ...*blob.Strings) {
	for _, field := range fields {
		if !c.reading {
			c.arrays = append(c.arrays, field.Arrays()...)
		} else if set, ok := blob.OpenStrings(c.arrays); ok {
			set.Detach()
			*field, c.arrays = set, c.arrays[blob.StringArrays:]
		} else {
			c.bad = true
		}
	}
}
