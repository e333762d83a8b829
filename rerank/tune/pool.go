package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rerank/metric"
)

// Feature is one element of a sparse vector. ID indexes the weight vector.
type Feature struct {
	ID    int32
	Value float64
}

// Pool holds the translations seen so far for each sentence of a tuning set.
// Among translations of equal score, the one added first is the 1-best.
type Pool struct{ lists []list }

// list holds the translations of one sentence. Only differences between them
// can change the ranking, so each is kept as its difference from the first,
// which is sparser than the vector itself and safe to round to 32 bits.
type list struct {
	first   []Feature
	entries []entry
	ends    []int32 // per translation, one past its last entry
	stats   []metric.BLEUStats
	seen    map[uint64]struct{}
	scratch []Feature
}

type entry struct {
	id    int32
	value float32
}

// noise is the largest difference in a feature that is put down to rounding.
const noise = 1e-6

// NewPool returns an empty pool for so many sentences.
func NewPool(sentences int) *Pool { return &Pool{make([]list, sentences)} }

// Add adds a translation of a sentence and reports whether it is new: whether
// no other has the same features and statistics. Features may come in any order,
// and those with one ID are summed. Calls for different sentences may run
// concurrently.
//
// Give a sentence that has no translation the statistics of the empty string,
// so that its reference counts towards the brevity penalty.
func (p *Pool) Add(sentence int, features []Feature, stats metric.BLEUStats) bool {
	l := &p.lists[sentence]
	if l.seen == nil {
		l.seen, l.first = map[uint64]struct{}{}, slices.Clone(sumByID(slices.Clone(features)))
	}
	l.scratch = append(l.scratch[:0], features...)
	start := len(l.entries)
	l.appendDifference(sumByID(l.scratch))
	key := fingerprint(l.entries[start:], stats)
	if _, seen := l.seen[key]; seen {
		l.entries = l.entries[:start]
		return false
	}
	l.seen[key] = struct{}{}
	l.ends = append(l.ends, int32(len(l.entries)))
	l.stats = append(l.stats, stats)
	return true
}

// sumByID sorts features in place and merges those with one ID.
func sumByID(features []Feature) []Feature {
	slices.SortFunc(features, func(a, b Feature) int { return cmp.Compare(a.ID, b.ID) })
	out := features[:0]
	for _, f := range features {
		if last := len(out) - 1; last >= 0 && out[last].ID == f.ID {
			out[last].Value += f.Value
		} else {
			out = append(out, f)
		}
	}
	return out
}

func (l *list) appendDifference(features []Feature) {
	for first := l.first; len(features)+len(first) > 0; {
		var f Feature
		switch {
		case len(first) == 0 || len(features) > 0 && features[0].ID < first[0].ID:
			f, features = features[0], features[1:]
		case len(features) == 0 || first[0].ID < features[0].ID:
			f, first = Feature{first[0].ID, -first[0].Value}, first[1:]
		default:
			f = Feature{first[0].ID, features[0].Value - first[0].Value}
			features, first = features[1:], first[1:]
		}
		if math.Abs(f.Value) > noise {
			l.entries = append(l.entries, entry{f.ID, float32(f.Value)})
		}
	}
}

func fingerprint(entries []entry, stats metric.BLEUStats) uint64 {
	hash := uint64(stats.Total[0]) + 1
	mix := func(a int32, b uint32) {
		hash = (hash ^ (uint64(a)<<32 | uint64(b))) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	for n, matches := range stats.Match {
		mix(matches, uint32(n))
	}
	for _, e := range entries {
		mix(e.id, math.Float32bits(e.value))
	}
	return hash
}

// Len returns the number of translations in the pool.
func (p *Pool) Len() int {
	n := 0
	for i := range p.lists {
		n += len(p.lists[i].ends)
	}
	return n
}

// BLEU returns the corpus score of the translations that the weights rank first.
func (p *Pool) BLEU(weights []float64) float64 {
	var sum metric.BLEUStats
	var scores []float64
	for i := range p.lists {
		l := &p.lists[i]
		scores = l.appendScores(scores[:0], weights)
		if len(scores) > 0 {
			sum.Add(l.stats[slices.Index(scores, slices.Max(scores))])
		}
	}
	return sum.Score()
}

// appendScores appends the score of each translation, relative to the first.
func (l *list) appendScores(scores, weights []float64) []float64 {
	start := int32(0)
	for _, end := range l.ends {
		score := 0.0
		for _, e := range l.entries[start:end] {
			score += weights[e.id] * float64(e.value)
		}
		scores = append(scores, score)
		start = end
	}
	return scores
}
