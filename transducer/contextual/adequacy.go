package contextual

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// A target word is a trace of a source word if the links often join the two, and
// the source word is then its cause. Some words, like articles, come and go without
// either. Others, like nouns and negations, hardly ever do, and a translation that
// drops or invents one is wrong however well it reads. This file learns which are
// which.

// adequacy holds shares from 0 to 1, each in a byte.
type adequacy struct {
	// traces holds, for each candidate, how surely it is a trace of its source word.
	traces []share
	// These go by word.
	sources, targets habits
	// A word that is rare or unknown is taken to behave like the others of its kind.
	kinds  []bitext.Hash // in ascending order
	byKind habits
}

// habits holds, for each word or kind, the share of its occurrences that have a
// trace or a cause, and the share that are spelled alike on the other side.
type habits struct{ traced, copied []share }

type habit struct{ traced, copied float32 }

type share uint8

func shareOf(x float32) share { return share(float32(255*min(max(x, 0), 1)) + 0.5) }

func (s share) value() float32 { return float32(s) / 255 }

func (h *habits) at(i int) habit { return habit{h.traced[i].value(), h.copied[i].value()} }

func (h *habits) add(one habit) {
	h.traced, h.copied = append(h.traced, shareOf(one.traced)), append(h.copied, shareOf(one.copied))
}

func (h *habits) hasLen(n int) bool { return len(h.traced) == n && len(h.copied) == n }

// kindOf returns the kind of a word, which is its tag with its shape. Target words
// have the tag 0.
func kindOf(tag bitext.Hash, form string) bitext.Hash {
	var shape bitext.Hash
	switch first, _ := utf8.DecodeRuneInString(form); {
	case strings.ContainsFunc(form, unicode.IsDigit):
		shape = 1
	case unicode.IsUpper(first):
		shape = 2
	case unicode.IsLetter(first):
		shape = 3
	}
	return bitext.Combine(0, tag, shape)
}

// habitOf returns the habit of a word, by its number on one side or else by its kind.
func (a *adequacy) habitOf(side *habits, word int32, tag bitext.Hash, form string) habit {
	if word >= 0 {
		return side.at(int(word))
	}
	if i, found := slices.BinarySearch(a.kinds, kindOf(tag, form)); found {
		return a.byKind.at(i)
	}
	return habit{}
}

// sureTrace is the share of the links of either of two words that makes one a sure
// trace of the other. Chance links to common words stay far below it.
const sureTrace = 0.12

// learnAdequacy needs the model's candidates.
func (m *Model) learnAdequacy(c *counts) {
	a := &adequacy{traces: make([]share, len(m.candidates))}
	// These count the links that join a word to a trace or a cause.
	sourceTraces, targetTraces := make([]float32, len(c.sources)), make([]float32, len(c.targets))
	for source := range int32(len(c.sources)) {
		for candidate, end := m.candidatesOf(source); candidate < end; candidate++ {
			if target := int32(m.candidates[candidate]); target != bitext.NoWord {
				links := float32(c.together[wordPair{source, target}].links)
				trace := min(links/float32(min(c.sources[source].linked, c.targets[target].linked)+2)/sureTrace, 1)
				a.traces[candidate] = shareOf(trace)
				sourceTraces[source] += float32(links * trace)
				targetTraces[target] += float32(links * trace)
			}
		}
	}
	tags := make([]bitext.Hash, len(c.sources))
	for _, p := range c.corpus.Pairs {
		for i, source := range p.Source {
			tags[source] = p.Sentence[i].Tag
		}
	}
	kinds := map[bitext.Hash]*tally{}
	sources := tallies(c.sources, sourceTraces, kinds, func(i int32) bitext.Hash { return kindOf(tags[i], m.sources.At(i)) })
	targets := tallies(c.targets, targetTraces, kinds, func(i int32) bitext.Hash { return kindOf(0, m.targets.At(i)) })
	for _, t := range sources {
		a.sources.add(t.habit())
	}
	for _, t := range targets {
		a.targets.add(t.habit())
	}
	a.kinds = slices.Sorted(maps.Keys(kinds))
	for _, kind := range a.kinds {
		a.byKind.add(kinds[kind].habit())
	}
	m.adequacy = a
}

// tally counts the occurrences of a word or a kind.
type tally struct {
	seen, traced, copied float32
	kind                 *tally
}

// A word is given a few imagined occurrences that behave as its kind does. It takes
// more evidence to show that a word is copied less than its kind, since one loose
// translation in the corpus must not leave a number unprotected.
const imagined, imaginedCopies = 3, 12

func (t *tally) habit() habit {
	var prior habit
	if t.kind != nil {
		prior = t.kind.habit()
	}
	smoothed := func(count, prior, more float32) float32 { return (count + float32(more*prior)) / (t.seen + more) }
	return habit{
		traced: smoothed(t.traced, prior.traced, imagined),
		copied: max(smoothed(t.copied, prior.copied, imagined), smoothed(t.copied, prior.copied, imaginedCopies)),
	}
}

// tallies returns a tally for each word of one side, and adds the words to their
// kinds. There each counts once, as the common words say little about the rare.
func tallies(words []wordCount, traces []float32, kinds map[bitext.Hash]*tally, kindOf func(int32) bitext.Hash) []tally {
	list := make([]tally, len(words))
	for i, w := range words {
		kind := kindOf(int32(i))
		if kinds[kind] == nil {
			kinds[kind] = new(tally)
		}
		t := &list[i]
		*t = tally{seen: float32(w.seen), copied: float32(w.copied), kind: kinds[kind]}
		if w.links > 0 {
			// A word with two links needs only one of them to lead to a trace.
			t.traced = min(traces[i], float32(w.linked))
		}
		if w.seen > 0 {
			t.kind.seen++
			t.kind.traced += t.traced / t.seen
			t.kind.copied += t.copied / t.seen
		}
	}
	return list
}

// need returns the cost, from 0 to 1, of an occurrence with no trace or no cause.
func (h habit) need() float32 { return float32(h.traced * h.traced * h.traced) }

// literalness returns how far a word is one that must be copied. It is 0 unless
// the word is copied most of the time, and 1 if nine times in ten.
func (h habit) literalness() float32 { return min(max(h.copied-0.7, 0)/0.2, 1) }
