// Package binode is the binode tree language model of Bojar and Čmejrek (2007),
// "Mathematical Model of Tree Transformations", section 3.2.4. It scores each arc
// of the target dependency tree by its governor g and its child c, in three ways:
// direct, p(g | c); reverse, p(c | g); and joint, p(c, g). A root hangs on a
// governor of its own, so every word has exactly one arc.
//
// The paper leaves smoothing open. Each conditional here is interpolated
// Kneser-Ney over pairs, and the joint is the reverse times p(g).
//
// In a search, the state of a partial derivation is the head words of the trees
// that have no parent yet, in each target component. A step costs time linear in
// its rule and those states. The values are exactly those of [Model.ScoreTree] on
// the output tree, and the bounds hold for weights of either sign.
package binode
