// Package tune finds feature weights that give a high BLEU score.
//
// It knows nothing of trees or decoders. The caller searches a tuning set under
// some weights, adds the translations to a [Pool], asks for better weights, and
// repeats until they settle.
//
//   - [MERT.Optimize] is minimum error rate training (Och 2003, "Minimum error
//     rate training in statistical machine translation", section 5). Along a line
//     through weight space, BLEU changes at finitely many points, and the line
//     search finds them all, in time close to linear in the size of the pool.
//   - [MERT.OptimizeForests] does the same over all derivations of a [Forest]
//     (Kumar, Macherey, Dyer and Och 2009, "Efficient minimum error rate training
//     and minimum Bayes-risk decoding for translation hypergraphs and lattices").
//     A line search costs the number of edges times the length of their envelopes.
//     [Lines.Harvest] searches many lines in one forest at a time, for tuning sets
//     whose forests do not fit in memory together.
//   - [Risk.Optimize] is minimum risk training (Smith and Eisner 2006, "Minimum
//     risk annealing for training log-linear models"). A step costs time linear in
//     the pool, however many features there are. It takes BLEU of the expected
//     counts where the paper expands log BLEU to second order, and it stops at a
//     given temperature where the paper goes on to sharpen the distribution fully.
//     Line searches finish the climb if that distribution flatters the 1-best.
//
// Each line search is exact for the translations that it is given. The search
// over all weights is local in every method. Results depend on the seed and never
// on the number of threads.
package tune
