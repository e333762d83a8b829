// Package exact finds the best derivations under rules and n-gram language models,
// and proves that they are the best.
//
// The textbook method is to intersect the forest with the language models (Chiang
// 2007), which splits each node by its first and last words. For n-grams over w
// words that takes O(w^(4(n-1))) time at each binary rule, which is out of reach.
// This package first computes an upper bound that is nearly tight. It then builds
// only the part of the intersection that the bound does not rule out.
//
// The bound comes from Lagrangian relaxation, after Rush and Collins (2011), "Exact
// Decoding of Syntactic Translation Models through Lagrangian Relaxation". Pruning a
// search with it follows Rush, Chang and Collins (2013), "Optimal Beam Search for
// Machine Translation". There are two departures. The multipliers belong to language
// model contexts, which are added only where the bound is loose. And they are found
// by block coordinate descent, not by subgradients.
//
// # Terms
//
// A context is what is known of the words before some place in a translation. It
// may be too little to fix an n-gram. A word then gets the best score that any
// history could give it, as in the max-backoff models of Aziz, Dymetman and
// Venkatapathy (2013).
//
// A point is the start or the end of a node's translation. A segment is the words
// that a rule writes between two points, and an arc is a segment read in one
// context. The relaxation drops the constraint that a segment starts in the
// context in which the one before it ended.
//
// The max-marginal of a rule, an arc or a context is the relaxed score of the best
// derivation that has it. Its regret is how far that lies below the best of all.
// The threshold is the score of the best derivation known, or of the k-th best for
// a list. The gap is the bound less the threshold.
//
// # Outline
//
// [Search] reads the chart (grammar.go) and sets up the loosest relaxation
// (relaxation.go). Then it repeats five things:
//
//  1. prune: drop the rules whose max-marginals are below the threshold.
//  2. refine: give the points longer contexts, those of least regret first (refine.go).
//  3. sweep: lower the bound by moving the multipliers (descent.go).
//  4. offer: score the best relaxed derivation truly, which may raise the threshold.
//  5. enumerate: try to build the pruned intersection within a limit of work
//     (intersect.go, apply.go, estimate.go, boundary.go), and list its derivations
//     (derivations.go).
//
// It ends when an intersection is complete, when the gap is closed, or when the
// budget is spent. The language models are read through maxbackoff.go, matcher.go
// and automaton.go, and meter.go counts work and memory.
//
// # Cost and exactness
//
// A sweep takes time linear in the arcs. The arcs that a proof needs grow little
// faster than the sentence, since a context reaches only a few words back. Under
// much reordering the best multipliers still leave a gap, and the intersection
// grows exponentially with that, up to the textbook's.
//
// The bound holds for any contexts and multipliers, and for weights and back-off
// weights of either sign. Discontiguous and empty translations are allowed.
package exact
