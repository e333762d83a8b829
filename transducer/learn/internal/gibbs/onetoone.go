package gibbs

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// oneToOne returns the pairs with at most one link to a word. Of rival links
// the one stays whose labels are most surely linked across the corpus, by Dice's
// coefficient. Dropping all rivals instead would leave a word such as Turkish
// "Denver'e" unaligned just because "to" is linked to it as well as "denver".
func oneToOne(pairs []deptree.Pair) []deptree.Pair {
	pairs = slices.Clone(pairs)
	type labels struct{ source, target string }
	labelsOf := func(p *deptree.Pair, l align.Link) labels {
		return labels{p.Source.Word(l.Source).Label, p.Target.Word(l.Target).Label}
	}
	joint, source, target := map[labels]int{}, map[string]int{}, map[string]int{}
	for i := range pairs {
		for _, link := range pairs[i].Links {
			l := labelsOf(&pairs[i], link)
			joint[l]++
			source[l.source]++
			target[l.target]++
		}
	}
	for i := range pairs {
		p := &pairs[i]
		dice := func(link align.Link) float64 {
			l := labelsOf(p, link)
			return 2 * float64(joint[l]) / float64(source[l.source]+target[l.target])
		}
		ranked := slices.SortedFunc(slices.Values(p.Links), func(a, b align.Link) int {
			return cmp.Or(cmp.Compare(dice(b), dice(a)), cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
		})
		p.Links = withoutRivals(ranked)
	}
	return pairs
}

// withoutRivals keeps each link that shares no word with one kept before it.
func withoutRivals(ranked []align.Link) []align.Link {
	var kept []align.Link
	for _, link := range ranked {
		if !slices.ContainsFunc(kept, func(k align.Link) bool { return k.Source == link.Source || k.Target == link.Target }) {
			kept = append(kept, link)
		}
	}
	return kept
}
