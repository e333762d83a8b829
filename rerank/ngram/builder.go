package ngram

import "slices"

// builder collects n-grams, lower orders first but otherwise in any order, and
// closes them under prefixes and suffixes. Until the end, an n-gram is known by
// its position in its level; that of a unigram is its word.
type builder struct {
	levels []level // level k holds the n-grams of order k+1
	total  int
}

type level struct {
	entries []entry
	slots   []int32 // linear probing by prefix and word: a position plus one, or 0
}

type entry struct {
	prefix, suffix int32 // positions in the level below
	word           Word
	prob, backoff  float32
	listed         bool // in the file, as opposed to filled in
}

// find returns the slot that holds, or would hold, the given entry.
func (l *level) find(prefix int32, w Word) *int32 {
	for at := slot(Gram(prefix), w, len(l.slots)); ; {
		s := &l.slots[at]
		if *s == 0 || l.entries[*s-1].prefix == prefix && l.entries[*s-1].word == w {
			return s
		}
		at++
		if at == len(l.slots) {
			at = 0
		}
	}
}

// reserve makes room for n entries in all.
func (l *level) reserve(n int) {
	l.entries = slices.Grow(l.entries, n-len(l.entries))
	l.slots = make([]int32, 2*n+2)
	for i, e := range l.entries {
		*l.find(e.prefix, e.word) = int32(i + 1)
	}
}

// ensure returns the position in level k of the n-gram that extends prefix by w.
// If it is new, it gets the score that backing off would give it and a back-off
// weight of 0, so that its presence changes no score.
func (b *builder) ensure(k int, prefix int32, w Word) int32 {
	if k == 0 {
		return int32(w)
	}
	l := &b.levels[k]
	if 2*len(l.entries) >= len(l.slots) {
		l.reserve(2 * len(l.entries))
	}
	s := l.find(prefix, w)
	if *s == 0 {
		context := b.levels[k-1].entries[prefix]
		suffix := b.ensure(k-1, context.suffix, w)
		prob := context.backoff + b.levels[k-1].entries[suffix].prob
		l.entries = append(l.entries, entry{prefix: prefix, suffix: suffix, word: w, prob: prob})
		*s = int32(len(l.entries))
		b.total++
	}
	return *s - 1
}

// addWord makes room for the next word of the vocabulary.
func (b *builder) addWord() Word {
	unigrams := &b.levels[0]
	w := Word(len(unigrams.entries))
	unigrams.entries = append(unigrams.entries, entry{word: w})
	b.total++
	return w
}

// list records an n-gram and reports whether it is new. Of two listings it
// keeps the likelier.
func (b *builder) list(k int, position int32, prob, backoff float32) bool {
	e := &b.levels[k].entries[position]
	fresh := !e.listed
	if fresh || prob > e.prob {
		e.prob, e.backoff, e.listed = prob, backoff, true
	}
	return fresh
}

// model sorts the n-grams into a trie, and uses the builder up.
func (b *builder) model(ordinaryWords []string) *Model {
	sizes := make([]int, len(b.levels))
	for k := range b.levels {
		sizes[k] = len(b.levels[k].entries)
		b.levels[k].slots = nil
	}
	m := newModel(ordinaryWords, sizes)
	below := []Gram{Root}
	for k := range b.levels {
		below = m.placeLevel(k+1, b.levels[k].entries, below)
		b.levels[k].entries = nil
	}
	m.markLeftExtensions()
	m.buildIndex()
	return m
}

// placeLevel stores the entries of order n, given the n-grams that the entries
// of the order below became, and returns those that these become. It is a radix
// sort: by word, then stably by prefix.
func (m *Model) placeLevel(n int, entries []entry, below []Gram) []Gram {
	contexts, begin := m.Level(n - 1)
	byWord, byPrefix := make([]int32, m.NumWords()), make([]int32, len(below))
	for i := range entries {
		byWord[entries[i].word]++
		byPrefix[below[entries[i].prefix]-contexts]++
	}
	toOffsets(byWord)
	toOffsets(byPrefix)
	for i, offset := range byPrefix {
		m.contexts[int(contexts)+i].first = begin + Gram(offset)
	}
	sorted := make([]int32, len(entries))
	for i := range entries {
		next := &byWord[entries[i].word]
		sorted[*next] = int32(i)
		*next++
	}
	grams := make([]Gram, len(entries))
	for _, i := range sorted {
		e := &entries[i]
		next := &byPrefix[below[e.prefix]-contexts]
		g := begin + Gram(*next)
		*next++
		grams[i] = g
		m.grams[g] = gramRecord{e.word, e.prob, below[e.suffix]}
		if n < m.Order() {
			m.contexts[g].backoff = e.backoff
		}
		if !e.listed {
			m.filled.add(g)
		}
	}
	return grams
}

// toOffsets replaces each count by the sum of those before it.
func toOffsets(counts []int32) {
	var sum int32
	for i, count := range counts {
		counts[i] = sum
		sum += count
	}
}
