// Package metric scores translations against references.
//
// [BLEU] (Papineni, Roukos, Ward and Zhu 2002), [ChrF] (Popović 2015) and [TER]
// (Snover, Dorr, Schwartz, Micciulla and Makhoul 2006) give the values of
// sacreBLEU (Post 2018) under its default settings. Each keeps a few counts per
// sentence whose sum decides the corpus score, so that [Result.Interval] (Koehn
// 2004) and [Compare] (Riezler and Maxwell 2005) resample counts and never look
// at the text again.
//
// Tuning and minimum Bayes risk selection score millions of hypotheses. For
// them, a [Reference] turns a string of word ids into [BLEUStats] in linear
// time, without allocating.
//
// BLEU and chrF are exact and take time linear in the text. The true TER is
// NP-hard to find; its value is by convention that of a greedy search, which
// this package follows step for step.
package metric
