package contextual

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

const (
	// mostCandidates limits those that a source word has from its own counts.
	mostCandidates = 24
	// strays is how many of the words that most often have no link are candidates
	// of every source word.
	strays = 6
	// Words of at least longWord letters share weights by their last endingLength.
	longWord, endingLength = 5, 2
)

// listCandidates makes the model's vocabularies and candidates.
func (m *Model) listCandidates(x *examples) {
	m.sources, m.targets = blob.NewStrings(x.sources.List()), blob.NewStrings(x.targets.List())
	for _, form := range x.targets.List() {
		m.endings = append(m.endings, endingOf(form))
	}
	seen, unlinked := make([]int, x.sources.Len()), map[int32]int{}
	together := make([]map[int32]int, len(seen))
	for source := range together {
		together[source] = map[int32]int{}
	}
	for _, e := range x.list {
		for _, source := range e.sources {
			seen[source]++
		}
		for _, o := range e.brought {
			together[e.sources[o.position]][o.target]++
			if !o.linked {
				unlinked[o.target]++
			}
		}
	}
	everywhere := append(commonest(unlinked, strays), noWord)
	for source, counts := range together {
		targets := append(commonest(counts, mostCandidates), everywhere...)
		slices.Sort(targets)
		for _, target := range slices.Compact(targets) {
			// One more occurrence is imagined, in which the word did something else.
			p := (float64(counts[target]) + 0.02) / float64(seen[source]+1)
			if p < doubt && target != noWord {
				continue
			}
			m.candidates, m.priors = append(m.candidates, uint32(target)), append(m.priors, float32(math.Log(p/(1-p))))
		}
		m.ends = append(m.ends, uint32(len(m.candidates)))
	}
}

func commonest(counts map[int32]int, n int) []int32 {
	words := slices.SortedFunc(maps.Keys(counts), func(a, b int32) int { return cmp.Or(counts[b]-counts[a], int(a-b)) })
	return words[:min(n, len(words))]
}

// endingOf lets a case or a tense, learned on some words, carry over to others.
func endingOf(form string) uint32 {
	letters := []rune(form)
	if len(letters) < longWord {
		return 0
	}
	return uint32(cueOf(string(letters[len(letters)-endingLength:]))) | 1
}
