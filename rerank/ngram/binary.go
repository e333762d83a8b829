package ngram

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/coppice-mt/coppice/internal/blob"
	"github.com/coppice-mt/coppice/internal/textio"
)

var binaryFormat = blob.Format{Magic: "CoppiceL", Version: 1, Name: "binary language model"}

const kenLMMagic = "mmap lm "

// A binary file holds the trie's arrays, the vocabulary and, for a class model,
// the class map.
const (
	trieArrays  = 9
	wordArrays  = trieArrays + blob.StringArrays
	classArrays = wordArrays + blob.StringArrays + 2
)

// Open reads the model at path: a binary file, which is mapped into memory, or
// an ARPA file, which may be compressed. The encoding is that of an ARPA file;
// "" means UTF-8 or UTF-16. The caller closes the model.
func Open(path, encoding string) (*Model, error) {
	switch magicOf(path) {
	case binaryFormat.Magic:
		return openBinary(path)
	case kenLMMagic:
		return nil, fmt.Errorf("%s: found a KenLM binary file, want the ARPA file that it was built from", path)
	}
	in, err := textio.Open(path, encoding)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // opened for reading only
	return ReadARPA(in, in.Name())
}

func openBinary(path string) (*Model, error) {
	file, err := binaryFormat.Open(path)
	if err != nil {
		return nil, err
	}
	m, err := fromFile(file)
	if err != nil {
		_ = file.Close() // the damage is the error to report
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// magicOf returns the first bytes of a file, but not of a pipe, which would lose
// them. Errors are left for the reader to meet and report.
func magicOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }() // opened for reading only
	magic := make([]byte, len(binaryFormat.Magic))
	n, _ := io.ReadFull(f, magic)
	return string(magic[:n])
}

// WriteBinary writes the model in the form that [Open] maps without parsing.
// The file is the same on every machine.
func (m *Model) WriteBinary(w io.Writer) error {
	arrays := [][]byte{
		blob.Bytes(m.levels), blob.Bytes(m.last), blob.Bytes(m.prob), blob.Bytes(m.suffix),
		blob.Bytes(m.extends), blob.Bytes(m.filled), blob.Bytes(m.backoff), blob.Bytes(m.first), blob.Bytes(m.index),
	}
	arrays = append(arrays, m.vocabulary.Arrays()...)
	if c := m.classes; c != nil {
		arrays = append(append(arrays, c.words.Arrays()...), blob.Bytes(c.class), blob.Bytes(c.emission))
	}
	return binaryFormat.Write(w, arrays...)
}

// fromFile takes the arrays of a file as a model. A checksum shows only that a
// file is as it was written, so everything is checked that could make a query
// leave an array or loop for ever.
func fromFile(file *blob.File) (*Model, error) {
	a := file.Arrays
	if len(a) != wordArrays && len(a) != classArrays {
		return nil, binaryFormat.Damaged("it has the wrong number of arrays")
	}
	m := &Model{
		levels: blob.Array[Gram](a[0]), last: blob.Array[Word](a[1]), prob: blob.Array[float32](a[2]), suffix: blob.Array[Gram](a[3]),
		extends: blob.Array[uint64](a[4]), filled: blob.Array[uint64](a[5]),
		backoff: blob.Array[float32](a[6]), first: blob.Array[Gram](a[7]), index: blob.Array[Gram](a[8]),
		file: file,
	}
	var ok bool
	if m.vocabulary, ok = blob.OpenStrings(a[trieArrays:]); !ok {
		return nil, binaryFormat.Damaged("its vocabulary is broken")
	}
	if len(a) == classArrays {
		if m.classes, ok = openClassMap(a[wordArrays:], m.NumWords()); !ok {
			return nil, binaryFormat.Damaged("its word classes are broken")
		}
	}
	switch {
	case !m.soundSizes():
		return nil, binaryFormat.Damaged("its arrays disagree in size")
	case !m.soundLinks() || !slices.Contains(m.index, Root):
		return nil, binaryFormat.Damaged("its n-grams do not form a trie")
	case !finite(m.prob) || !finite(m.backoff):
		return nil, binaryFormat.Damaged("a score is not a finite number")
	}
	return m, nil
}

func (m *Model) soundSizes() bool {
	order, total := m.Order(), len(m.last)
	if order < 1 || order > MaxOrder || !slices.IsSorted(m.levels) {
		return false
	}
	inner := int(m.levels[order])
	return m.levels[0] == 0 && m.levels[1] == 1 && int(m.levels[2]) == 1+m.NumWords() && int(m.levels[order+1]) == total &&
		len(m.prob) == total && len(m.suffix) == total && len(m.backoff) == inner && len(m.first) == inner+1 &&
		len(m.extends) == bitsetLen(total) && len(m.filled) == bitsetLen(total)
}

// soundLinks checks that children lie one level up and suffixes one level down.
func (m *Model) soundLinks() bool {
	if m.suffix[Root] != Root || !slices.IsSorted(m.first) {
		return false
	}
	for n := range m.Order() + 1 {
		if m.first[m.levels[n]] != m.levels[n+1] {
			return false
		}
	}
	words := uint32(m.NumWords())
	for n := 1; n <= m.Order(); n++ {
		shorter, begin := m.Level(n - 1)
		for g, end := begin, m.levels[n+1]; g < end; g++ {
			if s := m.suffix[g]; s < shorter || s >= begin || uint32(m.last[g]) >= words {
				return false
			}
		}
	}
	return true
}

func finite(xs []float32) bool {
	const exponent = 0xFF << 23
	for _, x := range xs {
		if math.Float32bits(x)&exponent == exponent {
			return false
		}
	}
	return true
}
