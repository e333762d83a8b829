// Package exact finds the best derivations under rules and n-gram models, and
// proves that they are the best. It is a coarse-to-fine search with admissible
// outside scores, in three layers.
//
// The optimist (local.go, optimist.go) scores a word whose history is partly
// unknown by the best that any history could give it, as the max-backoff models of
// Aziz, Dymetman and Venkatapathy (2013) do. It looks only at histories that the
// chart can produce (follow.go), and weighs scores before comparing them, so its
// bounds hold for weights and back-off weights of either sign.
//
// The sieve (sieve.go, term.go, matrix.go, junction.go) runs inside and outside
// with that optimist, over the first and last words of each node. For n such words
// that costs O(n²) a rule where the models back off, and at worst O(n³).
//
// A pass (pass.go, take.go, derive.go) is the full intersection, bottom-up with
// minimal states, less each item whose inside score plus the sieve's outside score
// is below a floor. It therefore finds every derivation that reaches the floor.
//
// The search (search.go) runs passes with falling floors until one meets the
// score of the best derivation known. When passes grow dearer than the sieve, it
// drops the rules that the sieve has ruled out and sifts again, more finely. A
// pass that finds nothing still lowers the bound to its floor, which is what is
// reported if the budget ends first. The last pass feeds the true scores of the
// nodes that it has built back into the sieve.
package exact
