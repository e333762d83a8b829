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
	if !whole && p.firstChart != nil && p.Repeats == rerank.Drop {
		p.rederive(list, features)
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

// Forcing a string takes time that grows with the cube of its length, so only the
// leading strings of a list are derived anew, and only in sentences of usual length.
const (
	rederivedStrings = 3
	longestRederived = 60
)

// rederive gives the leading strings of a reranked list their best derivations under
// the full weights, and ranks the list again. Each string came with the derivation
// that the first-pass weights like best, which may undersell it.
func (p *problem) rederive(list []*transducer.Translation, features []rerank.Feature) {
	for i, t := range list[:min(len(list), rederivedStrings)] {
		if len(t.Words) > longestRederived {
			continue
		}
		p.checkStop()
		words := make([]string, len(t.Words))
		for position, word := range t.Words {
			words[position] = p.chart.Text(word)
		}
		forced, err := p.chart.Force(words, 1)
		if err != nil || len(forced.Best) == 0 {
			continue // The string is too costly to force, and keeps its derivation.
		}
		best := forced.Best[0]
		rerank.Rescore(best, features...)
		if best.Compare(t) < 0 {
			list[i] = best
		}
	}
	transducer.Rank(list)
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
