// Package raw takes text as people write it to the input of the decoder, and the
// decoder's words back to such text.
//
// A [Model] is learned from a parallel corpus, which it then turns into the pairs
// of sentences that rules are learned from. A [Reader] makes one forest of a line:
// its sentences in order, with the word [Boundary] between them. Each word of the
// forest notes its place in the line, so the forest and the line are all that a
// [Writer] needs, however long ago they were stored.
//
// Numbers and carried things (see package carry) are classes to the rules. The
// writer puts each back exactly once and keeps paired tags well nested, whatever
// the rules have done with their classes.
package raw
