package translate

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// Several strings of words may be written as one real text: the writer chooses between
// "le" and "l’", drops a bracket that has no partner, and puts back a number that the
// rules have lost. Each such string is a reading of the text. Tokenising finds only one,
// and that need not be the one that the model likes best.

// readingPool is how many of the best translations are tried as readings of a text.
const readingPool = 10

// Spell returns the text that a translation of a sentence is printed as.
type Spell func(*Sentence, *transducer.Translation) string

// otherReadings returns the words of those of the best translations that are written
// as the reference is, though their words are not the reference's.
func (e *Engine) otherReadings(s *Sentence, c *transducer.Chart, reference Reference, spell Spell) ([][]string, error) {
	if reference.Text == "" && s.Terms != nil {
		// Even as tokens, a term is printed with the glossary's capitals, whatever the rules wrote.
		reference.Text = strings.Join(reference.Words, " ")
	}
	if reference.Text == "" || c.Forest().Empty() {
		return nil, nil
	}
	found, err := e.Search(c, s.Stoppable(search.Options{K: readingPool, Repeats: rerank.Drop}))
	var readings [][]string
	for _, t := range found.Translations {
		words := make([]string, len(t.Words))
		for i, word := range t.Words {
			words[i] = t.Chart.Text(word)
		}
		if !slices.Equal(words, reference.Words) && sameText(spell(s, t), reference.Text) {
			readings = append(readings, words)
		}
	}
	return readings, err
}

// sameText reports whether two texts differ in nothing but their white space.
func sameText(a, b string) bool { return slices.Equal(strings.Fields(a), strings.Fields(b)) }

// either unites what forcing has found for two readings, and keeps the k best. The two
// have no derivation in common, so their counts and sums add up.
func either(a, b *transducer.Forced, k int) *transducer.Forced {
	if b.Count.Sign() == 0 {
		return a
	}
	if a.Count.Sign() == 0 {
		return b
	}
	both := &transducer.Forced{
		Best:    slices.Concat(a.Best, b.Best),
		Count:   new(big.Int).Add(a.Count, b.Count),
		LogSum:  rtg.LogSum{}.Plus(a.LogSum, b.LogSum),
		Inexact: a.Inexact,
	}
	if both.Inexact == nil {
		both.Inexact = b.Inexact
	}
	slices.SortStableFunc(both.Best, func(a, b *transducer.Translation) int { return cmp.Compare(b.Score, a.Score) })
	both.Best = both.Best[:min(k, len(both.Best))]
	return both
}
