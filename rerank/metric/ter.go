package metric

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

// The limits of the search for shifts. They are part of the metric as it is
// reported: other limits give other scores.
const (
	longestShift  = 10   // words in a shifted phrase
	farthestShift = 50   // distance between a phrase and its match
	mostShifts    = 1000 // shifts tried for one sentence
)

// TER scores a corpus by its translation edit rate: the insertions, deletions,
// substitutions and phrase shifts that turn each hypothesis into its nearest
// reference, per 100 reference words. Lower is better, and it can exceed 100.
// references[i] holds the references of hypotheses[i]. Words are split at white
// space, and case does not count.
func TER(hypotheses []string, references [][]string) *Result {
	return measure(len(hypotheses), 2, terScore, func(i int, row []float64) {
		words := vocabulary{}
		hypothesis := words.ids(lowerWords(hypotheses[i]))
		fewest, length := math.MaxInt, 0
		for _, text := range references[i] {
			reference := words.ids(lowerWords(text))
			fewest = min(fewest, countEdits(hypothesis, reference))
			length += len(reference)
		}
		row[0], row[1] = float64(fewest), float64(length)/float64(len(references[i]))
	})
}

// lowerWords lowers word by word, because on a long text the caser can miss
// that a sigma ends its word.
func lowerWords(text string) []string {
	words := TokenizeNone(text)
	lower := cases.Lower(language.Und)
	for i, word := range words {
		words[i] = lower.String(word)
	}
	return words
}

func terScore(row []float64) float64 {
	edits, length := row[0], row[1]
	if length == 0 {
		return 100 * min(edits, 1)
	}
	return 100 * (edits / length)
}

// countEdits applies the shift that saves most edits for as long as one saves any.
func countEdits(hypothesis, reference []int32) int {
	if len(reference) == 0 || len(hypothesis) == 0 {
		return len(hypothesis) + len(reference)
	}
	s := shifter{words: slices.Clone(hypothesis), reference: reference, table: newEditTable(len(hypothesis), reference)}
	for shifts := 0; ; shifts++ {
		distance := s.table.distance(s.words)
		best := s.bestShift(distance)
		if best.saved <= 0 || s.tried >= mostShifts {
			return shifts + distance
		}
		s.words = best.apply(nil, s.words)
	}
}

// shift moves the phrase words[from:from+length] to stand before position to.
type shift struct{ from, length, to, saved int }

// beats prefers the shift that saves more, then the longer, then the earlier.
func (a shift) beats(b shift) bool {
	return cmp.Or(a.saved-b.saved, a.length-b.length, b.from-a.from, b.to-a.to) > 0
}

func (a shift) apply(out, words []int32) []int32 {
	at := a.to // where the phrase starts afterwards
	if at > a.from+a.length {
		at -= a.length
	}
	out = append(append(out[:0], words[:a.from]...), words[a.from+a.length:]...)
	return slices.Insert(out, min(at, len(out)), words[a.from:a.from+a.length]...)
}

type shifter struct {
	words, reference []int32
	table            *editTable
	shifted          []int32
	tried            int
}

// bestShift tries to move each phrase that also occurs in the reference to
// where it stands there, provided that both places hold an error.
func (s *shifter) bestShift(distance int) shift {
	var best shift
	a := s.table.align()
	for from := range s.words {
		for at := max(0, from-farthestShift); at < min(len(s.reference), from+farthestShift+1); at++ {
			longest := min(longestShift, sharedPrefix(s.words[from:], s.reference[at:]))
			for length := 1; length <= longest && s.tried < mostShifts; length++ {
				inPlace := from <= a.partner[at] && a.partner[at] < from+length
				if inPlace || !slices.Contains(a.wrong[from:from+length], true) || !slices.Contains(a.missed[at:at+length], true) {
					continue
				}
				for _, to := range a.landings(at, length) {
					next := shift{from: from, length: length, to: to}
					s.shifted = next.apply(s.shifted, s.words)
					next.saved = distance - s.table.distance(s.shifted)
					s.tried++
					if next.beats(best) {
						best = next
					}
				}
			}
		}
	}
	return best
}

// landings returns the places in the hypothesis that answer to the borders of
// the words reference[at:at+length].
func (a alignment) landings(at, length int) []int {
	places := []int{0}
	if at > 0 {
		places[0] = a.partner[at-1] + 1
	}
	for _, partner := range a.partner[at : at+length] {
		places = append(places, partner+1)
	}
	return slices.Compact(places)
}

func sharedPrefix(a, b []int32) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
