// Package train makes a model from a parallel treebank.
//
// [Run] first reads and checks every input, and copies the corpus into spools in
// a work directory. All later work streams from those. It is done in stages, each
// in a file of its own: casing, alignment, language models, rules. Stages that do
// not depend on each other run at the same time.
//
// A stage writes a directory that is named after a digest of all that decides its
// content. A run that finds that directory skips the stage, which is how an
// interrupted run goes on, and why a changed input never meets a stale result.
// Last, the stages' files are linked into a draft of the model, which is tuned
// and then takes the model's place.
//
// On a cluster the stages are the same, and tasks do their work; see cluster.go.
//
// To add a stage, write a function that plans it, and add that to the list in
// plan.go.
//
// Training prints nothing. It speaks through Report, Warn and Progress of [Options].
package train
