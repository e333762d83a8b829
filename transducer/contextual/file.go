package contextual

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// Version 1 has float32 weights. Version 2 quantises them, and adds adequacy.
var format = blob.Format{Magic: "CPCONTXT", Version: 2, Name: "context model"}

// shares lists the arrays of shares as they are stored.
func (a *adequacy) shares() []*[]share {
	return []*[]share{&a.traces, &a.sources.traced, &a.sources.copied, &a.targets.traced, &a.targets.copied, &a.byKind.traced, &a.byKind.copied}
}

// Write writes the model, without any adviser, in the form that [Open] maps.
func (m *Model) Write(w io.Writer) error {
	arrays := slices.Concat(m.sources.Arrays(), m.targets.Arrays())
	arrays = append(arrays, blob.Bytes(m.ends), blob.Bytes(m.candidates), blob.Bytes(m.priors), blob.Bytes(m.endings))
	if m.adequacy == nil {
		first := format
		first.Version = 1
		return first.Write(w, append(arrays, blob.Bytes(m.words.exact), blob.Bytes(m.orders.exact))...)
	}
	arrays = append(arrays, blob.Bytes(m.words.quantised), blob.Bytes(m.orders.quantised), blob.Bytes(m.adequacy.kinds))
	for _, shares := range m.adequacy.shares() {
		arrays = append(arrays, blob.Bytes(*shares))
	}
	return format.Write(w, arrays...)
}

// Open maps a model's file. The model must be closed.
func Open(path string) (*Model, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	m := &Model{file: file}
	if !m.take(file.Version, file.Arrays) {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, format.Damaged("its arrays do not fit together")), file.Close())
	}
	return m, nil
}

// take fills the model from the arrays of a file, and reports whether they are sound.
func (m *Model) take(version uint32, arrays [][]byte) bool {
	want := 2*blob.StringArrays + 6
	if version > 1 {
		m.adequacy = new(adequacy)
		want += 1 + len(m.adequacy.shares())
	}
	if len(arrays) != want {
		return false
	}
	var sourcesSound, targetsSound bool
	m.sources, sourcesSound = blob.OpenStrings(arrays)
	m.targets, targetsSound = blob.OpenStrings(arrays[blob.StringArrays:])
	arrays = arrays[2*blob.StringArrays:]
	m.ends, m.candidates = blob.Array[uint32](arrays[0]), blob.Array[uint32](arrays[1])
	m.priors, m.endings = blob.Array[float32](arrays[2]), blob.Array[uint32](arrays[3])
	if m.adequacy == nil {
		m.words.exact, m.orders.exact = blob.Array[float32](arrays[4]), blob.Array[float32](arrays[5])
	} else {
		m.words.quantised, m.orders.quantised = blob.Array[int8](arrays[4]), blob.Array[int8](arrays[5])
		m.adequacy.kinds = blob.Array[bitext.Hash](arrays[6])
		for i, shares := range m.adequacy.shares() {
			*shares = blob.Array[share](arrays[7+i])
		}
	}
	return sourcesSound && targetsSound && m.sound()
}

// sound reports whether the arrays of a stored model fit together.
func (m *Model) sound() bool {
	powerOfTwo := func(n int) bool { return n > 0 && n&(n-1) == 0 }
	if a := m.adequacy; a != nil {
		if len(a.traces) != len(m.candidates) || !a.sources.hasLen(m.sources.Len()) || !a.targets.hasLen(m.targets.Len()) || !a.byKind.hasLen(len(a.kinds)) {
			return false
		}
	}
	return powerOfTwo(m.words.len()) && powerOfTwo(m.orders.len()) &&
		len(m.ends) == m.sources.Len() && len(m.endings) == m.targets.Len() &&
		len(m.priors) == len(m.candidates) && blob.Offsets(m.ends, len(m.candidates)) &&
		!slices.ContainsFunc(m.candidates, func(target uint32) bool { return int(target) >= len(m.endings) })
}

// Close releases the file of an opened model.
func (m *Model) Close() error {
	if m.file == nil {
		return nil
	}
	return m.file.Close()
}
