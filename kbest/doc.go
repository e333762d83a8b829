// Package kbest lists the derivations of a weighted hypergraph from the best
// down, by algorithm 3 of Huang and Chiang (2005), "Better k-best Parsing".
//
// After one pass that finds each node's best derivation, each further
// derivation costs a few heap operations at the nodes where it differs from
// those before it. The lists are exact whenever a derivation's score is the sum
// of its edges' scores. Ties break by [Step.Compare], so a list of
// any length begins with every shorter one.
//
// An edge may stand for many rules. Its choices, sorted by score, then act as
// one more tail, so a group of rules costs no more than the few that are used.
//
// With a [Key], each node lists only the best derivation of each key. As
// repeats are dropped where they arise, a string that has millions of
// derivations at the root costs no more than its distinct parts do.
//
// The package knows nothing of trees or words.
package kbest
