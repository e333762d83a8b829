// Package near lets the closest sentences of a translation memory sway a translation.
//
// Koehn and Senellart (2010) keep the translation of a close match where its source
// agrees with the input, and decode only the rest. Here the match gives features
// instead, which count the words and pairs of words that a rule has in common with
// its translation. So a tuned weight says how far to trust it, a poor match cannot
// force a poor translation, and the forest, stored or not, stays as it is.
package near

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/edits"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
)

// Index finds the sentences that are closest to an input. It is safe for concurrent use.
type Index struct {
	// words numbers those of both languages, in lower case.
	words blob.Strings
	// sources and targets hold the words of each sentence, and places holds the
	// sentences whose source has each word.
	sources, targets, places lists

	file *blob.File
}

// lists is a list of lists of numbers, in two flat arrays.
type lists struct{ items, ends []uint32 }

func (l *lists) add(items []uint32) {
	l.items = append(l.items, items...)
	l.ends = append(l.ends, uint32(len(l.items)))
}

func (l *lists) at(i uint32) []uint32 {
	if i == 0 {
		return l.items[:l.ends[0]]
	}
	return l.items[l.ends[i-1]:l.ends[i]]
}

// Pair is a sentence and its translation, as the rules see their words.
type Pair struct{ Source, Target []string }

var format = blob.Format{Magic: "CoppNear", Version: 1, Name: "index of near matches"}

// Write writes the file of an index.
func Write(w io.Writer, pairs []Pair) error {
	var words intern.Strings
	number := func(sentence []string) (numbers []uint32) {
		for _, word := range sentence {
			numbers = append(numbers, uint32(words.ID(strings.ToLower(word))))
		}
		return numbers
	}
	var x Index
	places, seen := map[uint32][]uint32{}, map[string]bool{}
	for _, p := range pairs {
		key := strings.Join(p.Source, " ") + "\n" + strings.Join(p.Target, " ")
		if seen[key] {
			continue
		}
		seen[key] = true
		source := number(p.Source)
		for _, word := range slices.Compact(slices.Sorted(slices.Values(source))) {
			places[word] = append(places[word], uint32(len(x.sources.ends)))
		}
		x.sources.add(source)
		x.targets.add(number(p.Target))
	}
	for word := range uint32(words.Len()) {
		x.places.add(places[word])
	}
	x.words = blob.NewStrings(words.List())
	arrays := x.words.Arrays()
	for _, l := range []lists{x.sources, x.targets, x.places} {
		arrays = append(arrays, blob.Bytes(l.items), blob.Bytes(l.ends))
	}
	return format.Write(w, arrays...)
}

// Open opens a file that [Write] wrote.
func Open(path string) (*Index, error) {
	file, err := format.Open(path)
	if err != nil {
		return nil, err
	}
	x := &Index{file: file}
	if !x.takeArrays(file.Arrays) {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, format.Damaged("its arrays do not fit together")), file.Close())
	}
	return x, nil
}

func (x *Index) takeArrays(arrays [][]byte) (fit bool) {
	all := []*lists{&x.sources, &x.targets, &x.places}
	if len(arrays) != blob.StringArrays+2*len(all) {
		return false
	}
	x.words, fit = blob.OpenStrings(arrays)
	for i, l := range all {
		at := blob.StringArrays + 2*i
		l.items, l.ends = blob.Array[uint32](arrays[at]), blob.Array[uint32](arrays[at+1])
		fit = fit && blob.Offsets(l.ends, len(l.items))
	}
	sentences := len(x.sources.ends)
	return fit && len(x.targets.ends) == sentences && len(x.places.ends) == x.words.Len() &&
		!slices.ContainsFunc(x.places.items, func(sentence uint32) bool { return int(sentence) >= sentences })
}

// Close releases the file.
func (x *Index) Close() error { return x.file.Close() }

// unknown is the number of a word that the index lacks.
const unknown = ^uint32(0)

func (x *Index) number(word string) uint32 { return uint32(x.words.Find(strings.ToLower(word))) }

// match is a sentence of the index, with how similar it is to another, from 0 to 1.
type match struct {
	sentence   uint32
	similarity float64
}

const (
	// The rarest words of an input name up to mostPlaces sentences, and the
	// candidates among those that share the most words are compared in full.
	mostPlaces, candidates = 4000, 40
	mostMatches            = 3
)

// closest returns the sentences with the least edit distance from some words, as a share
// of the longer one's length. It may miss one that has only common words of theirs.
func (x *Index) closest(words []uint32) []match {
	distinct := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(words))), func(word uint32) bool { return word == unknown })
	slices.SortStableFunc(distinct, func(a, b uint32) int { return len(x.places.at(a)) - len(x.places.at(b)) })
	shared, room := map[uint32]int{}, mostPlaces
	for _, word := range distinct {
		room -= len(x.places.at(word))
		if room < 0 {
			break
		}
		for _, sentence := range x.places.at(word) {
			shared[sentence]++
		}
	}
	share := func(count int, sentence uint32) float64 {
		return float64(count) / float64(max(len(words), len(x.sources.at(sentence))))
	}
	matches := make([]match, 0, len(shared))
	for sentence, count := range shared {
		matches = append(matches, match{sentence, share(count, sentence)})
	}
	matches = best(matches, candidates)
	for i, m := range matches {
		matches[i].similarity = 1 - share(edits.Distance(words, x.sources.at(m.sentence)), m.sentence)
	}
	return best(matches, mostMatches)
}

func best(matches []match, most int) []match {
	slices.SortFunc(matches, func(a, b match) int {
		return cmp.Or(cmp.Compare(b.similarity, a.similarity), cmp.Compare(b.sentence, a.sentence))
	})
	return matches[:min(most, len(matches))]
}
