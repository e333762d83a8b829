package ngram

import "github.com/coppice-mt/coppice/internal/base/blob"

// arrays returns what a binary file holds of the trie, after the levels.
func (t *packedTrie) arrays(filled bitset) [][]byte {
	return [][]byte{t.grams.bytes, t.contexts.bytes, blob.Bytes(t.grams.values), blob.Bytes(filled), blob.Bytes(t.contexts.values)}
}

// takePacked is the inverse of [packedTrie.arrays]. The model's levels are sound.
func (m *Model) takePacked(arrays [][]byte) error {
	t := newPackedTrie(m)
	t.grams.bytes, t.grams.values = arrays[0], blob.Array[float32](arrays[2])
	t.contexts.bytes, t.contexts.values = arrays[1], blob.Array[float32](arrays[4])
	m.packed, m.filled = t, blob.Array[uint64](arrays[3])

	filledFits := len(m.filled) == 0 || len(m.filled) == bitsetLen(m.NumGrams())
	if !t.grams.holds(m.NumGrams()) || !t.contexts.holds(int(m.firstAtTop())+1) || !filledFits {
		return errSizes
	}
	if !m.soundPackedContexts() || !m.soundPackedGrams() {
		return errTrie
	}
	t.findPrefixHints(m.firstAtTop())
	return nil
}

// holds reports whether an array has so many records, and a finite value for each code.
func (a *packedArray) holds(records int) bool {
	for _, value := range a.values {
		if !finite(value) {
			return false
		}
	}
	return len(a.bytes) == a.bytesFor(records) && len(a.values) == a.numCodes()
}

// soundPackedContexts checks that children lie one level up.
func (m *Model) soundPackedContexts() bool {
	for n := range m.Order() + 1 {
		if m.packed.contexts.link(m.levels[n]) != uint64(m.levels[n+1]) {
			return false
		}
	}
	previous := uint64(0)
	for context := range m.firstAtTop() + 1 {
		first := m.packed.contexts.link(context)
		if first < previous {
			return false
		}
		previous = first
	}
	return true
}

// soundPackedGrams checks that suffixes lie one level down.
func (m *Model) soundPackedGrams() bool {
	t := m.packed
	for n := 1; n <= m.Order(); n++ {
		shorter, begin := m.Level(n - 1)
		for g, end := begin, m.levels[n+1]; g < end; g++ {
			if suffix := t.suffix(g); suffix < shorter || suffix >= begin {
				return false
			}
		}
	}
	return t.suffix(Root) == Root
}
