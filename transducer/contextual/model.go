package contextual

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// Model holds the word model and the order model. It is safe for concurrent use.
type Model struct {
	sources, targets blob.Strings
	// Each source word has a range of candidates: target words, with their log
	// odds before the context is seen. Target 0 is "", which stands for no word.
	ends       []uint32
	candidates []uint32
	priors     []float32
	// endings holds, for each target word, the outcome that it shares with all
	// that end alike, or 0.
	endings []uint32

	words, orders table

	file *blob.File
}

const noWord = 0

// NumCandidates returns the number of pairs of a source and a target word that
// the word model tells apart.
func (m *Model) NumCandidates() int { return len(m.candidates) }

// candidatesOf returns the range of the candidates of a source word, or of -1.
func (m *Model) candidatesOf(source int32) (first, end uint32) {
	if source < 0 {
		return 0, 0
	}
	if source > 0 {
		first = m.ends[source-1]
	}
	return first, m.ends[source]
}

// probability returns that of a candidate under the cues of its source word.
func (m *Model) probability(cues []cue, candidate uint32) float32 {
	target := m.candidates[candidate]
	odds := m.priors[candidate] + m.words.sum(cues, target)
	if ending := m.endings[target]; ending != 0 {
		odds += m.words.sum(cues, ending)
	}
	return logistic(odds)
}

var format = blob.Format{Magic: "CPCONTXT", Version: 1, Name: "context model"}

// Write writes the model in the form that [Open] maps.
func (m *Model) Write(w io.Writer) error {
	return format.Write(w, slices.Concat(m.sources.Arrays(), m.targets.Arrays(), [][]byte{
		blob.Bytes(m.ends), blob.Bytes(m.candidates), blob.Bytes(m.priors), blob.Bytes(m.endings), blob.Bytes(m.words), blob.Bytes(m.orders),
	})...)
}

// Open maps a model's file. The model must be closed.
func Open(path string) (*Model, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	m := &Model{file: file}
	if !m.take(file.Arrays) {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, format.Damaged("its arrays do not fit together")), file.Close())
	}
	return m, nil
}

// take fills the model from the arrays of a file, and reports whether they are sound.
func (m *Model) take(arrays [][]byte) bool {
	if len(arrays) != 2*blob.StringArrays+6 {
		return false
	}
	var sourcesSound, targetsSound bool
	m.sources, sourcesSound = blob.OpenStrings(arrays)
	m.targets, targetsSound = blob.OpenStrings(arrays[blob.StringArrays:])
	arrays = arrays[2*blob.StringArrays:]
	m.ends, m.candidates, m.priors = blob.Array[uint32](arrays[0]), blob.Array[uint32](arrays[1]), blob.Array[float32](arrays[2])
	m.endings, m.words, m.orders = blob.Array[uint32](arrays[3]), blob.Array[float32](arrays[4]), blob.Array[float32](arrays[5])
	powerOfTwo := func(n int) bool { return n > 0 && n&(n-1) == 0 }
	return sourcesSound && targetsSound && powerOfTwo(len(m.words)) && powerOfTwo(len(m.orders)) &&
		len(m.ends) == m.sources.Len() && len(m.endings) == m.targets.Len() &&
		len(m.priors) == len(m.candidates) && blob.Offsets(m.ends, len(m.candidates)) &&
		!slices.ContainsFunc(m.candidates, func(target uint32) bool { return int(target) >= len(m.endings) })
}

// Close releases the file of an opened model.
func (m *Model) Close() error { return m.file.Close() }
