package learn

import (
	"cmp"
	"context"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() {
	register(tables.Word, learner{auxiliary: true, run: lexiconLearner(tables.Word, tree.Form)})
	register(tables.Lemma, learner{auxiliary: true, run: lexiconLearner(tables.Lemma, tree.Lemma)})
}

// longestEntry is the most target words in an entry of a lexicon.
const longestEntry = 4

// lexiconLearner returns the learner of a table that translates single source
// words, known by one factor. Every word of the corpus gets an entry, whatever
// its links, and the entries have the features of ordinary rules.
func lexiconLearner(table string, factor tree.Factor) func(context.Context, *job) error {
	return func(_ context.Context, j *job) error {
		j.eachPair(func() pairWorker {
			return func(p *Pair, _ int, out *count.Sink) {
				keys := sourceFactor(p, factor)
				if !slices.ContainsFunc(keys, func(key string) bool { return key != "" }) {
					return
				}
				l := lexicographer{out: out, rule: transducer.Rule{Table: table}, target: newTargetSide(p)}
				for _, a := range p.Alignments {
					if len(a.Links) == 0 {
						continue // not aligned, which says nothing about its words
					}
					if factor != tree.Form {
						out.AddLinks(table, keys, p.Words, a.Links, a.Weight)
					}
					l.addSentence(keys, a)
				}
			}
		})
		return nil
	}
}

// sourceFactor returns one factor of each source word.
func sourceFactor(p *Pair, factor tree.Factor) []string {
	values := make([]string, p.Source.Node(p.Source.Root()).To)
	for n := range p.Source.Root() {
		if node := p.Source.Node(n); node.Word {
			values[node.From] = cmp.Or(values[node.From], node.Factor(factor))
		}
	}
	return values
}

// lexicographer counts the entries of one pair.
type lexicographer struct {
	out    *count.Sink
	target *targetSide
	rule   transducer.Rule
	items  []transducer.Item
	links  []align.Link
}

// addSentence shares the count of each source word among its translations, which
// are the runs of neighbouring target words that it is linked to. A word that
// has to share a run with others is, for the rest, translated by nothing.
func (l *lexicographer) addSentence(keys []string, a Alignment) {
	linked := newLinkIndex(a.Links, len(keys), len(l.target.words))
	for i, key := range keys {
		if key == "" {
			continue
		}
		l.rule.Source = tables.WordKey(key)
		rest := 1.0
		runs := runsOf(linked.targets[i])
		for _, run := range runs {
			rivals := len(linked.sources[run[0]])
			for _, j := range run {
				rivals = min(rivals, len(linked.sources[j]))
			}
			share := 1 / float64(rivals*len(runs))
			l.add(run, share*a.Weight)
			rest -= share
		}
		if rest > 1e-6 {
			l.add(nil, rest*a.Weight)
		}
	}
}

// runsOf cuts sorted positions into runs of neighbours, none too long for an entry.
func runsOf(positions []int) (runs [][]int) {
	for start, i := 0, 1; i <= len(positions); i++ {
		if i == len(positions) || positions[i] != positions[i-1]+1 || i-start == longestEntry {
			runs = append(runs, positions[start:i])
			start = i
		}
	}
	return runs
}

func (l *lexicographer) add(run []int, share float64) {
	l.items = l.target.appendPhrase(l.items[:0], run)
	l.links = l.links[:0]
	for j := range run {
		l.links = append(l.links, align.Link{Target: int32(j)})
	}
	l.rule.Target = append(l.rule.Target[:0], l.items)
	l.out.AddTranslation(&l.rule, share, l.links)
}
