package ngram

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"unsafe"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/textio"
)

var binaryFormat = blob.Format{Magic: "CoppiceL", Version: packedVersion, Name: "binary language model"}

// The versions of the binary format. A model that is not quantised is still
// written in the first, so that older programs can read it.
const plainVersion, packedVersion = 1, 2

var (
	errSizes = binaryFormat.Damaged("its arrays disagree in size")
	errTrie  = binaryFormat.Damaged("its n-grams do not form a trie with finite scores")
)

const kenLMMagic = "mmap lm "

// A binary file holds the trie's arrays, the vocabulary and, for a class model,
// the class map.
const (
	trieArrays  = 6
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
	format := binaryFormat
	arrays := [][]byte{blob.Bytes(m.levels)}
	if m.packed != nil {
		arrays = append(arrays, m.packed.arrays(m.filled)...)
	} else {
		format.Version = plainVersion
		arrays = append(arrays, blob.Bytes(recast[uint32](m.grams)), blob.Bytes(recast[uint32](m.contexts)),
			blob.Bytes(m.extends), blob.Bytes(m.filled), blob.Bytes(m.index))
	}
	return format.Write(w, append(arrays, m.wordArrays()...)...)
}

// wordArrays returns the arrays of the vocabulary and of any classes.
func (m *Model) wordArrays() [][]byte {
	arrays := m.vocabulary.Arrays()
	if c := m.classes; c != nil {
		arrays = append(append(arrays, c.words.Arrays()...), blob.Bytes(c.class), blob.Bytes(c.emission))
	}
	return arrays
}

// recast views records as their four-byte fields, or the reverse.
func recast[To, From uint32 | gramRecord | contextRecord](from []From) []To {
	n := uintptr(len(from)) * unsafe.Sizeof(*new(From)) / unsafe.Sizeof(*new(To))
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&from[0])), n)
}

// fromFile takes the arrays of a file as a model. A checksum shows only that a
// file is as it was written, so everything is checked that could make a query
// leave an array or loop for ever.
func fromFile(file *blob.File) (*Model, error) {
	a := file.Arrays
	if len(a) != wordArrays && len(a) != classArrays {
		return nil, binaryFormat.Damaged("it has the wrong number of arrays")
	}
	m := &Model{levels: blob.Array[Gram](a[0]), file: file}
	var ok bool
	if m.vocabulary, ok = blob.OpenStrings(a[trieArrays:]); !ok {
		return nil, binaryFormat.Damaged("its vocabulary is broken")
	}
	if len(a) == classArrays {
		if m.classes, ok = openClassMap(a[wordArrays:], m.NumWords()); !ok {
			return nil, binaryFormat.Damaged("its word classes are broken")
		}
	}
	if !m.soundLevels() {
		return nil, errSizes
	}
	take := m.takePlain
	if file.Version == packedVersion {
		take = m.takePacked
	}
	if err := take(a[1:trieArrays]); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) soundLevels() bool {
	if order := m.Order(); order < 1 || order > MaxOrder || !slices.IsSorted(m.levels) {
		return false
	}
	return m.levels[0] == 0 && m.levels[1] == 1 && int(m.levels[2]) == 1+m.NumWords()
}

// takePlain takes the trie of a model that is not quantised. Its levels are sound.
func (m *Model) takePlain(arrays [][]byte) error {
	m.grams = recast[gramRecord](blob.Array[uint32](arrays[0]))
	m.contexts = recast[contextRecord](blob.Array[uint32](arrays[1]))
	m.extends, m.filled = blob.Array[uint64](arrays[2]), blob.Array[uint64](arrays[3])
	m.index = blob.Array[Gram](arrays[4])

	total := m.NumGrams()
	if len(m.grams) != total || len(m.contexts) != int(m.firstAtTop())+1 || len(m.extends) != bitsetLen(total) || len(m.filled) != bitsetLen(total) {
		return errSizes
	}
	if !m.soundContexts() || !m.soundGrams() || !slices.Contains(m.index, Root) {
		return errTrie
	}
	return nil
}

// soundContexts checks that children lie one level up.
func (m *Model) soundContexts() bool {
	for n := range m.Order() + 1 {
		if m.contexts[m.levels[n]].first != m.levels[n+1] {
			return false
		}
	}
	previous := Root
	for _, c := range m.contexts {
		if c.first < previous || !finite(c.backoff) {
			return false
		}
		previous = c.first
	}
	return true
}

// soundGrams checks that suffixes lie one level down.
func (m *Model) soundGrams() bool {
	words := uint32(m.NumWords())
	for n := 1; n <= m.Order(); n++ {
		shorter, begin := m.Level(n - 1)
		for _, e := range m.grams[begin:m.levels[n+1]] {
			if e.suffix < shorter || e.suffix >= begin || uint32(e.last) >= words || !finite(e.prob) {
				return false
			}
		}
	}
	return m.grams[Root].suffix == Root
}

func finite(x float32) bool { return -math.MaxFloat32 <= x && x <= math.MaxFloat32 }
