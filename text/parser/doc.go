// Package parser turns raw text into dependency trees. It learns everything from
// one treebank: tokens, sentences, multiword tokens, tags, lemmas and trees.
//
// [Train] or [Open] gives a [Parser]. Its Split cuts text into sentences of words,
// and its Parse, KBest and Forest take words from there or from anywhere else.
//
// A bidirectional LSTM reads the words (Kiperwasser and Goldberg 2016) and predicts
// their tags, and a biaffine layer gives each word a distribution over its heads
// (Dozat and Manning 2017). The parse is the maximum spanning tree (McDonald and
// others 2005), so arcs may cross. Under the network's scores, the best tree and
// the k best are exact for a sentence of up to 250 words. A longer one is parsed in
// stretches, which are then joined like the sentences of a line.
//
// Splitting takes time linear in the text. Parsing costs about a million
// multiplications for each word, and a small term quadratic in the length of the
// sentence. Training gives the same file on every run and any number of threads.
package parser
