// Package tree holds the input of a transducer: ordered trees, and acyclic
// packed forests of them (Mi, Huang and Liu 2008).
//
// Phrase structure and dependencies share one type, [Tree]. [Dependencies] is
// the flat view of a tree, with a head for each word. Going from that view to a
// tree lifts the arcs that cross (Nivre and Nilsson 2005), in time linear in the
// sentence for each lifted arc, and [Dependencies.Lowered] restores them exactly.
//
// A word carries its lemma, tags and other attributes as [Factors]. A [Forest]
// comes from a tree, from a [Builder], or from binarising another forest.
package tree
