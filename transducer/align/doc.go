// Package align finds which words of a sentence and its translation belong
// together.
//
// [Train] fits a model of each direction by expectation maximisation: IBM model
// 1 (Brown et al. 1993), the diagonal model of Dyer, Chahuneau and Smith (2013),
// or the hidden Markov model of Vogel, Ney and Tillmann (1996). The directions
// are trained to agree (Liang, Taskar and Klein 2006), and share their counts.
// Treebanks are small, so the estimate for two words backs off to their stems,
// then to their tags and to how alike they are spelt. [Aligner.Align] then gives
// links by any number of methods in one pass.
//
// A round takes time in proportion to the sum, over sentence pairs, of the
// product of their lengths. Of a large corpus, all rounds but the last see only a
// sample, and the last is incremental (Neal and Hinton 1998).
//
// Memory is four bytes a word, the vocabularies, and
// tables of word pairs whose size is capped. Posteriors are exact under the
// model; training finds a local optimum, the same on any number of threads.
package align
