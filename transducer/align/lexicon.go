package align

import (
	"cmp"
	"iter"
	"slices"
)

// Lexicon is a word translation table estimated by relative frequency from
// aligned sentences, as lexical weights need it (Koehn, Och and Marcu 2003). A
// word with no link counts as linked to [Null].
//
// The zero value is empty. Once nothing more is added, any number of goroutines
// may read it.
type Lexicon struct {
	source, target           vocabulary
	sourceTotal, targetTotal []int64
	counts                   map[wordPair]int64
}

type wordPair struct{ source, target WordID }

// Add counts one sentence pair, whose links must pass [CheckLinks].
func (x *Lexicon) Add(source, target []string, links []Link) {
	linked := make([]bool, len(source)+len(target))
	for _, l := range links {
		x.count(x.source.add(source[l.Source]), x.target.add(target[l.Target]))
		linked[l.Source], linked[len(source)+int(l.Target)] = true, true
	}
	for i, word := range source {
		if !linked[i] {
			x.count(x.source.add(word), Null)
		}
	}
	for j, word := range target {
		if !linked[len(source)+j] {
			x.count(Null, x.target.add(word))
		}
	}
}

func (x *Lexicon) count(source, target WordID) {
	if x.counts == nil {
		x.counts = map[wordPair]int64{}
	}
	for len(x.sourceTotal) <= int(source) {
		x.sourceTotal = append(x.sourceTotal, 0)
	}
	for len(x.targetTotal) <= int(target) {
		x.targetTotal = append(x.targetTotal, 0)
	}
	x.counts[wordPair{source, target}]++
	x.sourceTotal[source]++
	x.targetTotal[target]++
}

// SourceID returns the number of a source word, or [Unknown].
func (x *Lexicon) SourceID(word string) WordID { return x.source.find(word) }

// TargetID returns the number of a target word, or [Unknown].
func (x *Lexicon) TargetID(word string) WordID { return x.target.find(word) }

// Probabilities returns p(target|source) and p(source|target). Either word may
// be [Null] or [Unknown]; both results are 0 for words that were never linked.
func (x *Lexicon) Probabilities(source, target WordID) (forward, reverse float64) {
	n := float64(x.counts[wordPair{source, target}])
	if n == 0 {
		return 0, 0
	}
	return n / float64(x.sourceTotal[source]), n / float64(x.targetTotal[target])
}

// Entry is one row of a [Lexicon].
type Entry struct {
	// Source and Target are the words; "" is [Null].
	Source, Target string
	// Count is the number of links between them.
	Count int64
	// Forward is p(target|source) and Reverse is p(source|target).
	Forward, Reverse float64
}

// Entries returns the rows sorted by source word, then by target word.
func (x *Lexicon) Entries() iter.Seq[Entry] {
	pairs := make([]wordPair, 0, len(x.counts))
	for p := range x.counts {
		pairs = append(pairs, p)
	}
	slices.SortFunc(pairs, func(a, b wordPair) int {
		if a.source != b.source {
			return cmp.Or(cmp.Compare(x.source.word(a.source), x.source.word(b.source)), cmp.Compare(a.source, b.source))
		}
		return cmp.Or(cmp.Compare(x.target.word(a.target), x.target.word(b.target)), cmp.Compare(a.target, b.target))
	})
	return func(yield func(Entry) bool) {
		for _, p := range pairs {
			forward, reverse := x.Probabilities(p.source, p.target)
			if !yield(Entry{x.source.word(p.source), x.target.word(p.target), x.counts[p], forward, reverse}) {
				return
			}
		}
	}
}
