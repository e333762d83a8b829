package rerank

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// Repeats says what a list does with several derivations of one string.
type Repeats int

// The ways to treat repeats.
const (
	// Keep lists every derivation.
	Keep Repeats = iota
	// Drop lists the best derivation of each string.
	Drop
	// Sum takes the best derivations, as Keep does, and then lists each string
	// once, with the features of its best derivation and the summed weight of all.
	Sum
)

// KBest takes the pool best translations under the rules alone, adds the
// features, and returns them from the best down. It also reports whether the
// pool held all that the forest has, in which case the order is exact.
func KBest(c *transducer.Chart, pool int, repeats Repeats, features ...Feature) (list []*transducer.Translation, whole bool) {
	return TwoPasses(c, c, pool, repeats, features...)
}

// TwoPasses is [KBest] with weights of its own for each pass. The first chart
// chooses the pool, and the second scores it. One must be the other reweighed.
func TwoPasses(first, second *transducer.Chart, pool int, repeats Repeats, features ...Feature) (list []*transducer.Translation, whole bool) {
	whole = true
	for t := range first.KBest(repeats == Drop) {
		if len(list) >= pool {
			whole = false
			break
		}
		t = t.Clone()
		if second != first {
			t.Chart, t.Score = second, 0
			for _, f := range t.Features {
				t.Score += float64(second.Scorer().Weights()[f.Feature] * f.Value)
			}
		}
		list = append(list, t)
	}
	if repeats == Sum {
		list = sumRepeats(list)
	}
	for _, t := range list {
		Rescore(t, features...)
	}
	transducer.Rank(list)
	return list, whole
}

// Sort puts translations in order from the best down, keeping ties as they are.
func Sort(list []*transducer.Translation) {
	slices.SortStableFunc(list, func(a, b *transducer.Translation) int { return cmp.Compare(b.Score, a.Score) })
}

func sumRepeats(list []*transducer.Translation) []*transducer.Translation {
	first := map[string]*transducer.Translation{}
	return slices.DeleteFunc(list, func(t *transducer.Translation) bool {
		text := t.String()
		best, repeated := first[text]
		if repeated {
			best.Score = rtg.LogSum{}.Plus(best.Score, t.Score)
		} else {
			first[text] = t
		}
		return repeated
	})
}
