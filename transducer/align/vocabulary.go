package align

import "strings"

// WordID numbers the words of one language.
type WordID int32

const (
	// Null is the empty word, which stands for "not aligned".
	Null WordID = 0
	// Unknown is the number of every word that was never seen.
	Unknown WordID = -1
)

// vocabulary numbers words from 1 in the order in which they first occur. The
// zero value is empty.
type vocabulary struct {
	ids   map[string]WordID
	words []string // word id is at id-1
}

func (v *vocabulary) add(word string) WordID {
	id, ok := v.ids[word]
	if !ok {
		if v.ids == nil {
			v.ids = map[string]WordID{}
		}
		word = strings.Clone(word) // it may be a slice of a long line
		v.words = append(v.words, word)
		id = WordID(len(v.words))
		v.ids[word] = id
	}
	return id
}

func (v *vocabulary) find(word string) WordID {
	if id, ok := v.ids[word]; ok {
		return id
	}
	return Unknown
}

func (v *vocabulary) word(id WordID) string {
	if id == Null {
		return ""
	}
	return v.words[id-1]
}

// size is the number of ids, that of [Null] included.
func (v *vocabulary) size() int { return len(v.words) + 1 }
