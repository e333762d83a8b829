package network

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// The widths of the layers.
const (
	embeddingWidth = 128
	encoderWidth   = 128 // of each direction
	memoryWidth    = 128
	decoderWidth   = 128
	hiddenWidth    = 256
)

// Model is a trained network. It is safe for concurrent use.
type Model struct {
	lexicon    *lexicon
	attributes attributeList
	classes    *classes

	parameters neural.Parameters
	embeddings *neural.Tensor
	encoder    encoder
	words      wordHead
	orders     orderHead
	decoders   [directions]decoder
	// classVectors is computed once, when the embeddings no longer change.
	classVectors classVectors

	tapes sync.Pool
	file  *blob.File
}

// newModel declares the layers, whose parameters have no values yet.
func newModel(l *lexicon, attributes attributeList) *Model {
	m := &Model{lexicon: l, attributes: attributes, classes: newClasses(l, attributes)}
	p := &m.parameters
	m.embeddings = p.Table(len(attributes), embeddingWidth)
	m.encoder, m.words, m.orders = newEncoder(p), newWordHead(p), newOrderHead(p)
	for d := range directions {
		m.decoders[d] = newDecoder(p, len(m.classes.bags))
	}
	return m
}

// classVectors holds the embedding of each class, once as a row and once as a column.
type classVectors struct{ rows, columns *neural.Tensor }

func (m *Model) embedClasses(t *neural.Tape) classVectors {
	rows := t.Bags(m.embeddings, m.classes.bags)
	return classVectors{rows, t.Transpose(rows)}
}

// load gives the parameters their final values, and reports whether these fit.
func (m *Model) load(values [][]float32) bool {
	if !m.parameters.Load(values) {
		return false
	}
	m.classVectors = m.embedClasses(new(neural.Tape))
	return true
}

// withTape lends a tape to one use of the network.
func (m *Model) withTape(use func(*neural.Tape)) {
	t, ok := m.tapes.Get().(*neural.Tape)
	if !ok {
		t = new(neural.Tape)
	}
	use(t)
	t.Reset()
	m.tapes.Put(t)
}

// NumParameters returns the number of weights that training has set.
func (m *Model) NumParameters() (n int) {
	for _, values := range m.parameters.Values() {
		n += len(values)
	}
	return n
}

var format = blob.Format{Magic: "CPNETWRK", Version: 1, Name: "network"}

// Write writes the model in the form that [Open] maps.
func (m *Model) Write(w io.Writer) error {
	arrays := slices.Concat(m.lexicon.sources.Arrays(), m.lexicon.targets.Arrays())
	for _, counts := range m.lexicon.arrays() {
		arrays = append(arrays, blob.Bytes(*counts))
	}
	arrays = append(arrays, blob.Bytes(m.attributes))
	for _, values := range m.parameters.Values() {
		arrays = append(arrays, blob.Bytes(values))
	}
	return format.Write(w, arrays...)
}

// Open maps a model's file. The model must be closed.
func Open(path string) (*Model, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	m, sound := fromArrays(file.Arrays)
	if !sound {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, format.Damaged("its arrays do not fit together")), file.Close())
	}
	m.file = file
	return m, nil
}

// fromArrays makes a model of the arrays of a file, and reports whether they are sound.
func fromArrays(arrays [][]byte) (*Model, bool) {
	l := new(lexicon)
	if len(arrays) <= 2*blob.StringArrays+len(l.arrays()) {
		return nil, false
	}
	var sourcesSound, targetsSound bool
	l.sources, sourcesSound = blob.OpenStrings(arrays)
	l.targets, targetsSound = blob.OpenStrings(arrays[blob.StringArrays:])
	arrays = arrays[2*blob.StringArrays:]
	for _, counts := range l.arrays() {
		*counts, arrays = blob.Array[uint32](arrays[0]), arrays[1:]
	}
	if !sourcesSound || !targetsSound || !l.sound() {
		return nil, false
	}
	m := newModel(l, blob.Array[bitext.Hash](arrays[0]))
	var values [][]float32
	for _, array := range arrays[1:] {
		values = append(values, blob.Array[float32](array))
	}
	return m, m.load(values)
}

// Close releases the file of an opened model.
func (m *Model) Close() error { return m.file.Close() }
