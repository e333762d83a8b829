package align

import "github.com/coppice-mt/coppice/internal/base/intern"

// wordID numbers the words of one language.
type wordID int32

// vocabulary numbers words from 1 in the order in which they first occur. The
// zero value is empty.
type vocabulary struct{ words intern.Strings }

func (v *vocabulary) add(word string) wordID { return wordID(v.words.ID(word)) + 1 }

// size is the number of ids, with 0, which marks a free slot in a table.
func (v *vocabulary) size() int { return v.words.Len() + 1 }
