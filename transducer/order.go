package transducer

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
)

// Compare is the one order of the translations of a chart: by falling score and,
// where scores are [kbest.Tied], by the steps of their derivations. It is negative
// if t comes before the other.
func (t *Translation) Compare(other *Translation) int {
	if !kbest.Tied(t.Score, other.Score) {
		return cmp.Compare(other.Score, t.Score)
	}
	return slices.CompareFunc(t.Derivation, other.Derivation, func(a, b kbest.Step) int {
		return t.Chart.original(a).Compare(other.Chart.original(b))
	})
}

// Rank sorts translations of one chart by [Translation.Compare]. Where rounding
// has given the later of two tied ones the higher score, it gets the other's.
func Rank(list []*Translation) {
	slices.SortStableFunc(list, (*Translation).Compare)
	for i := 1; i < len(list); i++ {
		list[i].Score = min(list[i].Score, list[i-1].Score)
	}
}
