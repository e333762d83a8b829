// Package learn turns a word-aligned parallel treebank into scored rules.
//
// A [Table] runs learners over a [Corpus], counts the rule instances that they
// find, and yields each distinct rule with its features. The learners that work
// from the word alignment alone are:
//
//   - ghkm: tree-to-string rules, minimal (Galley, Hopkins, Knight and Marcu
//     2004) and composed (Galley et al. 2006), from trees or from forests (Mi
//     and Huang 2008).
//   - stsg: treelet pairs (Bojar and Čmejrek 2007, section 3.4).
//   - mbot: rules with a discontiguous target (Maletti 2011; Quernheim 2015,
//     sections 2 and 3), over target trees or text.
//   - phrase: phrase pairs (Koehn, Och and Marcu 2003), for a forest of spans.
//
// Each declares its [Traits]. All share one pass over the corpus.
//
// Two more choose pairs of dependency treelets by a model of the whole corpus,
// which they hold in memory and must get in one call of [Table.Learn]. What
// follows on cost and exactness is not about them. [Report] lists what they find.
//
//   - em: synchronous inside-outside training (Bojar and Čmejrek 2007, section
//     2.3). Its sums are exact over the derivations that [EMOptions] admits,
//     whose chart has at most Beam³ edges for each source word.
//   - gibbs: sampled segmentations (Mareček and Žabokrtský 2016). A round costs
//     the number of links times the size of a treelet.
//
// # Cost
//
// Finding where a tree may be cut takes time proportional to its nodes times
// the length of the target. The rest of extraction is about proportional to the
// instances found, which the limits in [Options] bound by a constant for each
// node of a binarised tree. Counting and scoring are external sorts, so memory
// is Options.Memory plus the lexicon and the rules of one source.
//
// # Exactness
//
// Within the limits, these learners find every rule that is consistent with the
// alignment. From a forest a rule's count is its expected number of
// occurrences, which is exact if Options.MinPosterior and Options.Whole are 0.
// With no limits on size, the minimal rules of ghkm and of mbot derive every
// training pair. The rules and their features are the same for any number of
// threads, any memory bound and any division of the corpus into shards.
package learn
