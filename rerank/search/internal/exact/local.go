package exact

import (
	"math/bits"
	"slices"

	"github.com/coppice-mt/coppice/rerank/ngram"
)

// local is the part of one language model that a chart can use: the n-grams in
// which each word can follow the one before. Its scores are weighted, so "best"
// means the same for weights of either sign.
//
// It scores words whose history is only partly known. In an open state the
// history is known back to the start of an n-gram, and the words before that
// might still matter: a word then gets the best score that any of them could give
// it. In a closed state they cannot matter, and the score is the true one.
type local struct {
	renamed    []int32      // per word, its number here
	vocabulary []ngram.Word // sorted
	grams      []gram       // the empty one, then by length
	last       []int32      // per n-gram, its last word
	neighbours neighbours
}

type gram struct {
	// score includes the back-off weights that the next word is bound to pay,
	// those of the suffixes that no word of the chart extends.
	score, backoff float64
	// best is the most that the last word can score, whatever precedes the n-gram.
	best float64
	// gain is the most that back-off weights of longer contexts can add.
	gain float64

	source             ngram.Gram
	prefix, suffix     int32
	children, childEnd int32
	context            int32 // the longest suffix that has children
	extended           bool  // it is the suffix of a longer n-gram
	open               bool  // it is the suffix of a longer context
}

// A state of a local model is an n-gram, with a low bit that is set if it is open.
func stateOf(g int32, open bool) int32 {
	if open {
		return g<<1 | 1
	}
	return g << 1
}

func (l *local) build(g *grammar, spelling []ngram.Word, m *ngram.Model, weight float64) {
	l.vocabulary = append(l.vocabulary[:0], spelling...)
	slices.Sort(l.vocabulary)
	l.vocabulary, l.renamed = slices.Compact(l.vocabulary), l.renamed[:0]
	for _, w := range spelling {
		i, _ := slices.BinarySearch(l.vocabulary, w)
		l.renamed = append(l.renamed, int32(i))
	}
	l.neighbours.find(g, l.renamed, len(l.vocabulary))

	l.grams, l.last = append(l.grams[:0], gram{children: 1, childEnd: int32(1 + len(l.vocabulary))}), append(l.last[:0], 0)
	for i, w := range l.vocabulary {
		l.grams, l.last = append(l.grams, gram{source: ngram.Unigram(w)}), append(l.last, int32(i))
	}
	for i := int32(1); int(i) < len(l.grams); i++ {
		l.extend(m, i)
	}
	l.weigh(m, weight)
	l.bound()
}

// extend adds the children of n-gram i. Each is also a child of i's suffix, so
// it takes those of the suffix's children that the model has after i too.
func (l *local) extend(m *ngram.Model, i int32) {
	parent := l.grams[i]
	l.grams[i].children = int32(len(l.grams))
	add := func(source ngram.Gram, suffix int32) {
		l.grams, l.last = append(l.grams, gram{source: source, prefix: i, suffix: suffix}), append(l.last, l.last[suffix])
	}
	at, end := m.Children(parent.source)
	// seek moves on to the first child in the model that is not before word w.
	seek := func(w int32) bool {
		wanted := l.vocabulary[w]
		if end-at > 8 {
			found, ok := m.Find(parent.source, wanted)
			if ok {
				at = found
			}
			return ok
		}
		for at < end && m.Last(at) < wanted {
			at++
		}
		return at < end && m.Last(at) == wanted
	}
	if parent.suffix == 0 {
		for block, set := range l.neighbours.follow.at(l.last[i]) {
			for ; set != 0 && at < end; set &= set - 1 {
				if w := int32(block*64 + bits.TrailingZeros64(set)); seek(w) {
					add(at, 1+w)
				}
			}
		}
	} else {
		for s, sEnd := l.grams[parent.suffix].children, l.grams[parent.suffix].childEnd; s < sEnd && at < end; s++ {
			if seek(l.last[s]) {
				add(at, s)
			}
		}
	}
	l.grams[i].childEnd = int32(len(l.grams))
}

// weigh sets the scores. It leaves in gain, for now, the back-off weights paid early.
func (l *local) weigh(m *ngram.Model, weight float64) {
	for i := int32(1); int(i) < len(l.grams); i++ {
		g := &l.grams[i]
		suffix := &l.grams[g.suffix]
		g.backoff, g.context = weight*float64(m.Backoff(g.source)), i
		if g.children == g.childEnd {
			g.gain, g.context = g.backoff+suffix.gain, suffix.context
		}
		switch l.vocabulary[l.last[i]] {
		case ngram.BeginSentence:
			g.score = g.gain
		case ngram.EndSentence:
			g.score = weight * float64(m.Prob(g.source))
		default:
			g.score = weight*float64(m.Prob(g.source)) + g.gain
		}
	}
}

// bound passes the best scores down from longer n-grams to their suffixes.
func (l *local) bound() {
	for i := range l.grams {
		l.grams[i].gain, l.grams[i].best = 0, impossible
	}
	for i := int32(len(l.grams) - 1); i > 0; i-- {
		g := &l.grams[i]
		suffix := &l.grams[g.suffix]
		if suffix.extended = true; g.context == i {
			suffix.open, suffix.gain = true, max(suffix.gain, g.backoff+g.gain)
		}
	}
	for i := len(l.grams) - 1; i > 0; i-- {
		g := &l.grams[i]
		g.best = max(g.best, g.score+l.grams[g.prefix].gain)
		l.grams[g.suffix].best = max(l.grams[g.suffix].best, g.best)
	}
	begin := &l.grams[1+l.renamed[beginSentence]]
	begin.best = begin.score // nothing precedes it
}

// next scores a word in a state. It also reports whether the word is special
// there: whether some history of the state treats it otherwise than by backing off.
func (l *local) next(state int32, w word) (score float64, after int32, special bool) {
	context, open, last := state>>1, state&1 != 0, l.renamed[w]
	child := l.child(context, last)
	if open && child >= 0 {
		g := &l.grams[child]
		return g.best, stateOf(g.context, g.open), g.extended
	}
	if open {
		score = l.grams[context].gain
	}
	for child < 0 {
		score += l.grams[context].backoff
		context = l.grams[context].suffix
		child = l.child(context, last)
	}
	return score + l.grams[child].score, stateOf(l.grams[child].context, false), false
}

func (l *local) child(g, last int32) int32 {
	if g == 0 {
		return 1 + last
	}
	first := l.grams[g].children
	if i, ok := slices.BinarySearch(l.last[first:l.grams[g].childEnd], last); ok {
		return first + int32(i)
	}
	return -1
}
