package search

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

func init() { methods["kbest"] = rerankPool }

// rerankPool reranks the best derivations of the chart alone. Unlike other
// methods it applies the outer features itself.
func rerankPool(p *problem) Result {
	if len(p.inner) == 0 && !p.reorders && p.Repeats != rerank.Sum {
		return p.solve(listRules)
	}
	forLists, others := rerank.SplitListFeatures(p.outer)
	pool := max(p.Pool, p.K)
	features := slices.Concat(p.inner, others)
	list, whole := rerank.TwoPasses(cmp.Or(p.firstChart, p.chart), p.chart, pool, p.Repeats, features...)
	if whole && p.Repeats == rerank.Drop && (len(p.stateful) > 0 || p.reorders || p.readsFactors() || p.firstChart != nil) {
		// These features and weights can tell apart the derivations of a string, so a pool of
		// all strings is not yet the whole forest.
		var all []*transducer.Translation
		all, whole = rerank.KBest(p.chart, pool, rerank.Keep, features...)
		if whole {
			list = p.withoutRepeats(all)
		}
	}
	if len(forLists) > 0 {
		if most := max(DefaultListPool, p.K); len(list) > most {
			list, whole = list[:most], false
		}
		rerank.RescoreList(list, forLists...)
		transducer.Rank(list)
	}
	return listResult(list, whole)
}

// weighFirstPass makes the chart from which "kbest" takes its pool. With nothing
// to rerank by, the chart's own list is exact, and no first pass is needed.
func (p *problem) weighFirstPass() (err error) {
	if p.Method != "kbest" || p.firstPass == nil || len(p.inner) == 0 && !p.reorders {
		return nil
	}
	if p.Repeats == rerank.Keep {
		p.Repeats = rerank.Drop
	}
	p.firstChart, err = p.chart.Reweigh(p.firstPass)
	return err
}

// readsFactors reports whether a language model looks at more than word forms.
func (p *problem) readsFactors() bool {
	return slices.ContainsFunc(p.models, func(lm *rerank.LanguageModel) bool { return lm.Factor() != tree.Form })
}

// listRules stands in for every method when there is no inner feature.
func listRules(p *problem) Result {
	return listResult(p.first(p.chart.KBest(p.Repeats == rerank.Drop)), true)
}
