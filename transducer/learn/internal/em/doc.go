// Package em trains a synchronous tree substitution grammar by expectation
// maximisation, as in Bojar and Čmejrek (2007), "Mathematical Model of Tree
// Transformations", section 2.3.
//
// The derivations of a tree pair form a hypergraph, its chart. A cell is a pair
// of nodes, one of which may be null, and an edge is a treelet pair that fits
// the cell, with one tail for each frontier or matched pair of frontiers. The
// chart is built once. Each round then computes inside and outside values over
// it (algorithms 6 and 7), collects expected counts (algorithm 8) and estimates
// p(treelet pair | state) again (formula 2.3). The state of a cell is the pair
// of its nodes' relations. A tree with no translation has only cells whose
// target is null, and the same code then is algorithms 2 to 4, for the
// one-sided grammar.
//
// The paper sums over "probable" matchings and leaves the word undefined. Here
// the word links define it; see [Options]. The sums are exact over the chart,
// so the likelihood never falls, and with no limit in force the chart holds
// every derivation. It has at most Beam³ edges per source node, besides Beam
// null treelets per node, however many dependents a head has.
package em
