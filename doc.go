// Package coppice trains tree transducer models and translates with them. The
// coppice command does its work through this package, so the two give the same
// results.
//
// To translate, open a [Model]:
//
//	model, err := coppice.Open("model")
//	...
//	defer model.Close()
//	best, err := model.Translate(ctx, "the girl opens the door .")
//
// Coppice searches once, with no weights and no pruning, and keeps the result.
// [Model.Decode] writes every translation of each sentence to a [Store], as a
// packed forest. A store then answers many questions with no new decoding:
//
//   - [Store.KBest] lists the best translations, exactly.
//   - [Store.Rerank] finds the best ones under the language models too.
//   - [Store.Force] finds the derivations of given references.
//   - [Store.Tune] fits the [Weights] to references.
//   - [Store.WithWeights] asks any of these under other weights.
//
// Models, stores and weights are safe for concurrent use. Zero options mean the
// model's defaults. The package prints nothing: warnings and reports go to
// [Options].Log.
//
// The algorithms have packages of their own, for programs that bring their own
// rules or searches: rtg, forest, kbest, transducer and rerank.
package coppice
