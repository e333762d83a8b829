// Package translate puts questions to forests. It is the one workflow behind the
// root package and every command that uses a model.
//
// Three things come together in an [Engine]:
//
//   - A [Model] is an open model directory.
//   - [Forests] are the sentences. An [Input] reads and decodes them one by one,
//     and a [Store] reads forests that were decoded before.
//   - A [Weighing] is the model under one set of weights.
//
// The engine turns each forest into a chart, and [Ask] puts a [Question] to each
// chart: the k best translations, a search, a forced reference or an oracle. No
// question knows where its forest came from, so all that works while translating
// also works on a store.
package translate
