// Package gibbs cuts aligned dependency trees into bi-treelets by Gibbs
// sampling, as in Mareček and Žabokrtský (2016), "Gibbs Sampling Segmentation of
// Parallel Dependency Trees for Tree-Based Machine Translation", section 2.
//
// A Chinese restaurant process makes a segmentation likely if its bi-treelets
// recur. The sampler visits each pair of aligned nodes and decides again whether
// the edges above the two are cut, given all other decisions. A round costs the
// number of aligned nodes times the size of a bi-treelet. At temperature T, the
// segmentations of a long run are distributed as P(corpus)^(1/T).
package gibbs
