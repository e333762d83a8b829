package gibbs

import (
	"cmp"
	"slices"
)

// Entry is a bi-treelet of the dictionary.
type Entry struct {
	Source, Target         string
	SourceSize, TargetSize int
	// Count is how often it occurs in a round after the burn-in, on average.
	Count float64
	// Direct is p(Target | Source), and Reverse is p(Source | Target).
	Direct, Reverse float64

	text      string
	uses      int // in the present segmentation
	collected int // in all rounds after the burn-in
}

// collect adds the present segmentation to the dictionary.
func (g *Sampler) collect() {
	for _, e := range g.entries {
		e.collected += e.uses
	}
	for _, s := range g.sentences {
		s.samples = append(s.samples, slices.Clone(s.cut))
	}
}

// Dictionary returns the collected bi-treelets, the most frequent first.
func (g *Sampler) Dictionary() []Entry {
	sources, targets := map[string]int{}, map[string]int{}
	for _, e := range g.entries {
		sources[e.Source] += e.collected
		targets[e.Target] += e.collected
	}
	dictionary := make([]Entry, 0, len(g.entries))
	for _, e := range g.entries {
		entry := *e
		collected := float64(e.collected)
		entry.Count = collected / float64(g.options.Rounds-g.options.BurnIn)
		entry.Direct = collected / float64(sources[e.Source])
		entry.Reverse = collected / float64(targets[e.Target])
		dictionary = append(dictionary, entry)
	}
	slices.SortFunc(dictionary, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(b.collected, a.collected), cmp.Compare(a.text, b.text))
	})
	return dictionary
}
