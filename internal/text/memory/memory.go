// Package memory is a translation memory: it gives a segment back as it was translated.
package memory

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// Segment is a text to be translated, with all else that decides its translation.
type Segment struct {
	Source string
	// Context tells apart the uses of one source, as a msgctxt does.
	Context string
	// Form is the plural form that is wanted, from 1, or 0 for a text that has none.
	Form int
}

// Unit is a segment with its translation.
type Unit struct {
	Segment
	Target string
}

// Memory is an open file of units. It is safe for concurrent use.
//
// The units are sorted by the key of their source. Those of one key run from the
// translation that was given most often, and then from the one that was given last.
type Memory struct {
	// text holds the source, the context and the target of each unit, and ends their ends.
	text  []byte
	ends  []uint32
	forms []uint8
	file  *blob.File
}

const textsOfAUnit = 3

var format = blob.Format{Magic: "CoppMemo", Version: 1, Name: "translation memory"}

// key is what the sources that count as the same have in common. They may differ in
// their white space, and in how their accents are encoded.
func key(source string) string { return strings.Join(strings.Fields(norm.NFC.String(source)), " ") }

// Write writes the file of a memory, and returns its number of distinct units.
func Write(w io.Writer, units []Unit) (distinct int, err error) {
	type tally struct {
		Unit
		key         string
		count, last int
	}
	var tallies []*tally
	known := map[Unit]*tally{}
	for i, u := range units {
		u.Source = norm.NFC.String(u.Source)
		if known[u] == nil {
			known[u] = &tally{Unit: u, key: key(u.Source)}
			tallies = append(tallies, known[u])
		}
		known[u].count++
		known[u].last = i
	}
	slices.SortFunc(tallies, func(a, b *tally) int { return cmp.Or(strings.Compare(a.key, b.key), b.count-a.count, b.last-a.last) })

	var m Memory
	for _, t := range tallies {
		for _, text := range [textsOfAUnit]string{t.Source, t.Context, t.Target} {
			m.text = append(m.text, text...)
			if uint64(len(m.text)) > math.MaxUint32 {
				return 0, errors.New("found over 4 GiB of segments, which is the limit of a memory")
			}
			m.ends = append(m.ends, uint32(len(m.text)))
		}
		m.forms = append(m.forms, uint8(t.Form))
	}
	return len(tallies), format.Write(w, m.text, blob.Bytes(m.ends), m.forms)
}

// Open opens a file that [Write] wrote. Its memory is released once it is unreachable.
func Open(path string) (*Memory, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	if arrays := file.Arrays; len(arrays) == 3 {
		m := &Memory{text: arrays[0], ends: blob.Array[uint32](arrays[1]), forms: arrays[2], file: file}
		if len(m.ends) == textsOfAUnit*len(m.forms) && blob.Offsets(m.ends, len(m.text)) {
			return m, nil
		}
	}
	return nil, errors.Join(fmt.Errorf("%s: %w", path, format.Damaged("its arrays do not fit together")), file.Close())
}

// Len returns the number of units.
func (m *Memory) Len() int { return len(m.forms) }

func (m *Memory) textAt(i int) string {
	var from uint32
	if i > 0 {
		from = m.ends[i-1]
	}
	return string(m.text[from:m.ends[i]])
}

func (m *Memory) unit(i int) Unit {
	first := i * textsOfAUnit
	return Unit{Segment{m.textAt(first), m.textAt(first + 1), int(m.forms[i])}, m.textAt(first + 2)}
}

// Find returns the translations of a segment, from the best down. Those of its own
// context come first, then those that have none. Within these its own plural form
// comes first, and then its own white space.
//
// Where a unit has other white space, its translation takes the segment's at its ends.
func (m *Memory) Find(s Segment) []string {
	s.Source = norm.NFC.String(s.Source)
	wanted := key(s.Source)
	keyAt := func(i int) string { return key(m.textAt(i * textsOfAUnit)) }
	var units []Unit
	for i := sort.Search(m.Len(), func(i int) bool { return keyAt(i) >= wanted }); i < m.Len() && keyAt(i) == wanted; i++ {
		units = append(units, m.unit(i))
	}
	slices.SortStableFunc(units, func(a, b Unit) int { return slices.Compare(s.distance(a), s.distance(b)) })

	var translations []string
	for _, u := range units {
		if u.Source != s.Source {
			u.Target = withMargins(u.Target, s.Source)
		}
		translations = append(translations, u.Target)
	}
	return translations
}

// distance says how far a unit is from a segment, in each respect by its importance.
func (s Segment) distance(u Unit) []int {
	differs := func(a, b string) int { return min(1, max(strings.Compare(a, b), strings.Compare(b, a))) }
	context := differs(u.Context, s.Context)
	if u.Context != "" {
		context *= 2
	}
	return []int{context, max(u.Form-s.Form, s.Form-u.Form), differs(u.Source, s.Source)}
}

// withMargins gives a text the white space that another has at its ends.
func withMargins(text, other string) string {
	start := len(other) - len(strings.TrimLeftFunc(other, unicode.IsSpace))
	end := len(strings.TrimRightFunc(other, unicode.IsSpace))
	return other[:start] + strings.TrimSpace(text) + other[max(start, end):]
}
