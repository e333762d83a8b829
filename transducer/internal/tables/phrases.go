package tables

import (
	"github.com/coppice-mt/coppice/transducer"
)

// Orientation is the table that says how often a join is inverted, given a word
// at one of its corners.
const Orientation = "orientation"

// Corners names the four words that bound the two halves of a join, from left to
// right. Each name is also that of a feature. In the table, its value is the log
// probability that the join is inverted.
var Corners = [4]string{"orient_first", "orient_before", "orient_after", "orient_last"}

// CornersOf returns the positions of the [Corners] of the join of the words
// from..cut and cut..to.
func CornersOf(from, cut, to int) [4]int { return [4]int{from, cut - 1, cut, to - 1} }

// OrientationKey is the key of a word at a corner in [Orientation].
func OrientationKey(corner int, form string) []transducer.Item {
	return []transducer.Item{node(Corners[corner], 1), word(form)}
}
