package ngram

import "github.com/coppice-mt/coppice/internal/base/blob"

// classMap takes the words of a text to the classes that a model is over.
type classMap struct {
	words    blob.Strings
	class    []Word
	emission []float32 // log10 p(word | class)
}

func (c *classMap) find(word string) Word {
	if i := c.words.Find(word); i >= 0 {
		return c.class[i]
	}
	return Unknown
}

// Emission returns log10 p(word | its class), the term by which the probability
// of a word differs from that of its class. It is 0 for an unknown word, and in
// a model without classes.
func (m *Model) Emission(word string) float32 {
	if m.classes != nil {
		if i := m.classes.words.Find(m.respelt(word)); i >= 0 {
			return m.classes.emission[i]
		}
	}
	return 0
}

// openClassMap takes arrays of a binary file as a map into a vocabulary of the
// given size, and reports whether they are one.
func openClassMap(arrays [][]byte, size int) (*classMap, bool) {
	words, ok := blob.OpenStrings(arrays)
	c := &classMap{words, blob.Array[Word](arrays[blob.StringArrays]), blob.Array[float32](arrays[blob.StringArrays+1])}
	ok = ok && len(c.class) == words.Len() && len(c.emission) == words.Len()
	for i, class := range c.class {
		ok = ok && class >= firstOrdinary && int(class) < size && finite(c.emission[i])
	}
	return c, ok
}
