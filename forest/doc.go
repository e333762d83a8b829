// Package forest holds the packed translation forest: every derivation that a
// transducer has for one input, with no weights and no target words.
//
// It is the regular tree grammar of derivation trees that forward application
// yields in section 4 of Quernheim (2015), "Exact Decoding with Multi Bottom-Up
// Tree Transducers". A node is an input node in a target state; an edge is one
// match of a rule group, or one application of a back-off step.
//
// [Inside] and [Outside] sum over all derivations in any semiring. Each is one
// sweep over the edges, and is exact for any graph in topological order.
package forest
