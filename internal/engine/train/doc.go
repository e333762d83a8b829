// Package train makes a model from a parallel treebank.
//
// [Run] first reads and checks every input, and copies the corpus into spools in
// a work directory. All later work streams from those. It is done in steps, each
// in a file of its own: casing, alignment, language models, rules. Steps that do
// not depend on each other run at the same time.
//
// A step writes a directory that is named after a digest of all that decides its
// content. A run that finds that directory skips the step, which is how an
// interrupted run goes on, and why a changed input never meets a stale result.
// Last, the steps' files are linked into a draft of the model, which is tuned
// and then takes the model's place.
//
// To add a step, write a function that plans it and pass that to register.
package train
