package binode

import (
	"fmt"
	"io"
	"os"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/rtg/tree"
)

var format = blob.Format{Magic: "CoppiceB", Version: 1, Name: "binode model"}

// The arrays of a file. It holds counts, from which reading works out the rest.
const (
	viewArray   = iota // as text
	endsArray          // the child and the governor of each arc
	countsArray        // per arc
	wordArrays         // the vocabulary
)

// Write writes the model in a binary form, with a version and a checksum.
func (m *Model) Write(w io.Writer) error { return format.Write(w, m.arrays()...) }

func (m *Model) arrays() [][]byte {
	ends := make([]word, 0, 2*len(m.arcs))
	for _, a := range m.arcs {
		ends = append(ends, a.child, a.governor)
	}
	return append([][]byte{[]byte(m.view.String()), blob.Bytes(ends), blob.Bytes(m.counts)}, m.vocabulary.Arrays()...)
}

// Open reads a file that [Model.Write] wrote.
func Open(path string) (*Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := format.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m, ok := fromArrays(file.Arrays)
	if !ok {
		return nil, fmt.Errorf("%s: %w", path, format.Damaged("its arrays do not fit together"))
	}
	return m, nil
}

func fromArrays(arrays [][]byte) (*Model, bool) {
	if len(arrays) != wordArrays+blob.StringArrays {
		return nil, false
	}
	view, err := tree.ParseView(string(arrays[viewArray]))
	vocabulary, ok := blob.OpenStrings(arrays[wordArrays:])
	ends, counts := blob.Array[word](arrays[endsArray]), blob.Array[int64](arrays[countsArray])
	if err != nil || !ok || len(ends) != 2*len(counts) {
		return nil, false
	}
	m := &Model{view: view, vocabulary: vocabulary, counts: counts, arcs: make([]arc, len(counts))}
	size := firstWord + word(vocabulary.Len())
	for i, n := range counts {
		a := arc{ends[2*i], ends[2*i+1]}
		inRange := firstWord <= a.child && a.child < size && root <= a.governor && a.governor < size
		if n < 1 || !inRange || i > 0 && compareArcs(m.arcs[i-1], a) >= 0 {
			return nil, false
		}
		m.arcs[i] = a
	}
	m.smooth()
	return m, true
}
