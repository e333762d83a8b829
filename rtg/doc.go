// Package rtg holds weighted regular tree grammars (Gécseg and Steinby 1984; May
// and Knight 2006), the form that every set of trees in Coppice takes.
//
// A [Graph] is a grammar's bare shape, shared with input forests and translation
// forests. A [Semiring] says how weights combine over it. A [Grammar] adds names,
// right sides and weights, and is read and written in Tiburon's text form.
//
// [BestDerivations] finds the best derivation of each state even where the
// grammar has cycles, or shows that there is none. For a graph of size m it takes
// O(m log m) time if no weight is above 1 or there are no cycles. Otherwise a
// strongly connected component of n states may take up to n rounds over its
// edges. The answer is exact, except that a gain of less than one part in 10^12
// of a log weight is taken for rounding.
package rtg
