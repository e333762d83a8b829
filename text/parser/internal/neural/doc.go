// Package neural is the little that the parser needs of a neural network library.
//
// A network is a few layers whose parameters belong to one [Weights]. Applying a
// layer on a [Tape] computes its output for a batch of sentences, one row for each
// word. In training the tape also records how to pass gradients back, and [Train]
// plays that record in reverse. An [Encoder] turns words into vectors that know
// their context; the networks of the other packages add their own layers on top.
package neural
