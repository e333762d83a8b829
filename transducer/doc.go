// Package transducer compiles rules and applies them to input forests.
//
// A [Rule] pairs a source treelet with one or more target components: the local
// multi bottom-up tree transducer of Quernheim (2015), "Exact Decoding with
// Multi Bottom-Up Tree Transducers", of which synchronous tree substitution
// grammars and tree-to-string transducers are special cases. As in section 4 of
// that paper, a [Compiler] splits the rules into three parts of a [Model]:
//
//   - The source model numbers groups: the rules that share a source treelet and
//     states. It alone decides what a forest holds.
//   - The weight model gives each rule a feature vector.
//   - The target model gives each rule its target side.
//
// A [Decoder] applies the source model to an input, with no weights and no
// pruning, in time proportional to the partial matches that it tries, whatever
// the size of the table. A [Scorer] brings in weights and turns the resulting
// forest into a [Chart], which answers questions: the best translations, the
// distinct ones, and the derivations of a given reference. All these answers are
// exact for the features of rules and for each [LocalFeature].
//
// Features that carry state take a search. [Chart.Scored] turns what a search has
// explored into a chart again, in which they are local too.
package transducer
