// Package contextual scores a rule by the sentence in which it is used.
//
// A rule's own features are the same wherever it applies. So small rules, which
// are the ones that fit new sentences, choose words and orders blindly. Two
// logistic regressions over the source tree, trained on the word links, see what
// they cannot:
//
//   - The word model gives the probability that a source word brings forth a
//     target word, given its neighbours, its head and its dependents.
//   - The order model gives the probability that two source words, at most two
//     arcs apart, change places.
//
// Neither looks at any target word outside the rule. The values therefore belong
// to one step of a derivation, so a [Model] is a [transducer.LocalFeature]: it is
// part of the chart, and every answer stays exact. The cost is one pass over the
// sentence, and a few look-ups for each word of each rule. The values are computed from the input that a forest keeps, so stored forests
// do not depend on them.
package contextual
