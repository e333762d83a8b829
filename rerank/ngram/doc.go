// Package ngram reads, estimates and queries back-off n-gram language models.
//
// # Scores
//
// The score of word w after history h is the listed log10 probability of "h w"
// or, if there is none, the back-off weight of h plus the score of w after h
// without its oldest word. That is the meaning of an ARPA file, and the scores
// are KenLM's (Heafield 2011, "KenLM: Faster and Smaller Language Model
// Queries") up to float32 rounding. No two n-grams are ever confused, and
// nothing is rounded further unless [Model.Quantize] is asked to.
//
// # The trie
//
// A [Model] is a forward trie in flat arrays. Each n-gram is a [Gram], and
// links to its longest proper suffix as the states of an Aho-Corasick automaton
// do. So a [State] is one integer at any order, and [Model.Score] takes
// amortised constant time along a sentence. Every prefix and every suffix of an
// n-gram is itself in the trie: those that a pruned file leaves out are filled
// in with the score that backing off gives them. Searches may rely on that.
//
// A quantised model keeps the same trie in four bytes an n-gram and four a context,
// or five in a very large one. It finds an n-gram by binary search at each length,
// from the unigram up, as KenLM's trie does.
//
// # Estimation
//
// [Estimate] computes an interpolated modified Kneser-Ney model (Chen and
// Goodman 1998, section 3) with the conventions of lmplz (Heafield, Pouzyrevsky,
// Clark and Koehn 2013, section 3). It takes O(n T log T) time for T words at
// order n, and nine bytes a word beyond the model itself. It can first group
// the words into classes by the exchange algorithm (Kneser and Ney 1993;
// Martin, Liermann and Ney 1998), which finds a local optimum.
// [EstimateTo] writes the same model within a bound on memory, by sorting on disk.
package ngram
