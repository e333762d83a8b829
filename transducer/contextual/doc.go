// Package contextual scores a rule by the sentence in which it is used.
//
// A rule's own features are the same wherever it applies. So small rules, which
// are the ones that fit new sentences, choose words and orders blindly. Two
// logistic regressions over the source tree, trained on the word links, see what
// they cannot:
//
//   - The word model gives the probability that a source word is translated by a
//     target word, given its neighbours, its head and its dependents. It is a
//     discriminative word lexicon, as in Mauser, Hasan and Ney (2009).
//   - The order model gives the probability that two source words, at most two
//     arcs apart, change places.
//
// Counts of the same links tell which words nearly always leave a trace in the
// translation, and which are copied. A rule is charged for dropping or inventing
// such a word, and a [Review] points them out to a reader.
//
// None of this looks at a target word outside the rule. The values therefore belong
// to one step of a derivation, so a [Model] is a [transducer.LocalFeature]: it is
// part of the chart, and every answer stays exact. The values are computed from the
// input that a forest keeps, so stored forests do not depend on them. The cost is
// one pass over the sentence, and a look-up for each word of each rule.
//
// To read the code, follow a sentence through prediction.go, division.go and
// steps.go. Training is in counts.go, adequacy.go and train.go.
package contextual
