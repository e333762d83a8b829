package transducer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

// The versions of a model's files. A part is plain where it can be, since that is
// the faster to read, and earlier releases open it.
const (
	plainVersion  = 1 // numbers take 32 bits, and values 64
	packedVersion = 2 // numbers take the bits they need, and values may be quantised
)

// The three models, in the order of [Model.parts].
const (
	sourcePart = iota
	weightPart
	targetPart
	numParts
)

// part is one of the three models with the file that holds it.
type part struct {
	file    string
	format  blob.Format
	fields  func(*codec)
	version *uint32
}

func (m *Model) parts() [numParts]part {
	format := func(magic, name string) blob.Format {
		return blob.Format{Magic: magic, Version: packedVersion, Name: name}
	}
	return [numParts]part{
		sourcePart: {"source.bin", format("CoppiceS", "source model"), m.source.fields, &m.source.version},
		weightPart: {"weight.bin", format("CoppiceW", "weight model"), m.weight.fields, &m.weight.version},
		targetPart: {"target.bin", format("CoppiceT", "target model"), m.target.fields, &m.target.version},
	}
}

// Save writes source.bin, weight.bin and target.bin into an existing directory.
func (m *Model) Save(dir string) error {
	for _, p := range m.parts() {
		c := codec{version: max(*p.version, plainVersion)}
		p.fields(&c)
		if err := p.write(dir, encodedPart{c.version, c.streams}); err != nil {
			return err
		}
	}
	return nil
}

func (p part) write(dir string, content encodedPart) error {
	format := p.format
	format.Version = content.version
	return textio.WriteFile(filepath.Join(dir, p.file), func(w io.Writer) error { return format.WriteStreams(w, content.arrays) })
}

// read sets the part's fields, and reports whether the arrays are the right ones.
func (p part) read(version uint32, arrays [][]byte) bool {
	c := codec{version: version, reading: true, arrays: arrays}
	p.fields(&c)
	*p.version = version
	return !c.bad && len(c.arrays) == 0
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
		if !p.read(file.Version, file.Arrays) {
			return nil, errors.Join(fmt.Errorf("%s: %w", path, p.format.Damaged("it has the wrong arrays")), m.Close())
		}
	}
	if !m.consistent() {
		return nil, errors.Join(fmt.Errorf("%s: source.bin, weight.bin and target.bin come from different rule tables: compile the model again", dir), m.Close())
	}
	m.target.yields.prepare()
	return m, nil
}

func (m *Model) consistent() bool {
	s, w, t := &m.source, &m.weight, &m.target
	return bytes.Equal(t.source, s.fingerprint) && bytes.Equal(w.target, t.digest) &&
		s.states.Len() >= MaxRank && s.roots.Len() == s.tables.Len() && len(t.formOf) == t.words.Len() &&
		t.ruleEnd.Len() == m.NumGroups() && w.layoutOf.Len() == m.NumRules() && t.yields.ends.Len() == m.NumRules()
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
