package ngram

import "github.com/coppice-mt/coppice/internal/base/spelling"

// respelt returns a word as the model spells it. A model that another tool made
// may have -LRB- for "(", or &apos; for "'", where the rules that it serves do not.
func (m *Model) respelt(word string) string {
	return spelling.Respell(word, func(other string) bool { return m.indexAsSpelt(other) != Unknown })
}
