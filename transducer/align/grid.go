package align

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer/align/internal/band"
)

// The two directions. In the forward one, each target word chooses a source
// word; in the reverse one, each source word chooses a target word. Arrays of two
// sides are indexed by the direction in which the side's words choose.
const (
	forward = iota
	reverse
)

// grid is the working space for one sentence pair. Each thread has its own.
//
// Looking up two words is the dearest part of aligning, and a long sentence
// repeats many. So scores are found once for each pair of distinct words.
type grid struct {
	sides      [2]sentence
	directions [2]trellis
	// scores has a row for each distinct source word, with a cell for each
	// distinct target word.
	scores  []cellScores
	targets []levelWord
	order   []uint64
	hmm     hmm
	places  []diagonalPlace
}

// cellScores says how well two words translate each other, by direction.
type cellScores [2]float32

// sentence is one side of a pair.
type sentence struct {
	tokens   []int32    // the type of each word
	distinct []wordType // the types that occur
	indexOf  []int32    // per word, its place in distinct
	placeOf  []int32    // per type of the corpus, that place plus one; 0 between sentences
}

func (s *sentence) load(words *sentences, n int) {
	if s.placeOf == nil {
		s.placeOf = make([]int32, len(words.Types))
	}
	s.tokens, s.distinct, s.indexOf = words.at(n), s.distinct[:0], s.indexOf[:0]
	for _, token := range s.tokens {
		if s.placeOf[token] == 0 {
			s.distinct = append(s.distinct, words.Types[token])
			s.placeOf[token] = int32(len(s.distinct))
		}
		s.indexOf = append(s.indexOf, s.placeOf[token]-1)
	}
	for _, token := range s.tokens {
		s.placeOf[token] = 0
	}
}

// trellis is one direction of a sentence pair: each of its words chooses one of
// the words on the other side, or none.
//
// Its matrices have a column for each position. Position 0 is before the other
// sentence, and word i is at position i+1. Rows are filled up with zeros.
type trellis struct {
	words, choices, rowLength int

	scoreRows  []float32 // a row for each distinct word
	scoreRowOf []int32   // per word
	null       []float32 // per word, the score of choosing none
	class      []wordID  // per word
	posteriors []float32 // the result, a row for each word: the probability of each choice
}

// reset makes room for so many words, distinct ones among them, and choices.
func (t *trellis) reset(words, distinct, choices int) {
	t.words, t.choices, t.rowLength = words, choices, band.RowLength(choices+1)
	t.scoreRows = zeroed(t.scoreRows, distinct*t.rowLength)
	t.posteriors = resized(t.posteriors, words*t.rowLength)
	t.null, t.class = resized(t.null, words), resized(t.class, words)
}

func (t *trellis) row(matrix []float32, i int) []float32 {
	return matrix[i*t.rowLength:][:t.rowLength]
}

// scores returns how well word j translates the word at each position.
func (t *trellis) scores(j int) []float32 { return t.row(t.scoreRows, int(t.scoreRowOf[j])) }

// posteriorsOf returns the probability that word j chooses each of the other words.
func (t *trellis) posteriorsOf(j int) []float32 { return t.posteriors[j*t.rowLength+1:][:t.choices] }

// posterior returns the probability that word j chooses word i.
func (t *trellis) posterior(j, i int) float32 { return t.posteriors[j*t.rowLength+1+i] }

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func zeroed[T any](s []T, n int) []T {
	s = resized(s, n)
	clear(s)
	return s
}

// infer computes the posteriors of pair n in both directions. It adds what they
// say about word order to found, unless that is nil. It reports whether the pair
// has any words.
func (g *grid) infer(p *parameters, text *pairs, n int, found *batchCounts) bool {
	for direction := range g.sides {
		g.sides[direction].load(&text[direction], n)
	}
	if len(g.sides[forward].tokens) == 0 {
		return false
	}
	g.scorePairs(p)
	for direction := range g.directions {
		t := &g.directions[direction]
		g.loadTrellis(p, direction)
		switch {
		case p.Model != HMM && found == nil:
			g.diagonal(t, p.tension())
		case p.Model != HMM:
			found.diagonal = found.diagonal.plus(g.diagonal(t, p.tension()))
		case found == nil:
			g.hmm.run(t, &p.Jumps[direction], nil)
		default:
			g.hmm.run(t, &p.Jumps[direction], &found.jumps[direction])
		}
	}
	return true
}

// loadTrellis spreads the scores of the distinct words over the positions.
func (g *grid) loadTrellis(p *parameters, direction int) {
	t, own, other := &g.directions[direction], &g.sides[direction], &g.sides[1-direction]
	t.reset(len(own.tokens), len(own.distinct), len(other.tokens))
	t.scoreRowOf = own.indexOf
	for j, index := range own.indexOf {
		t.null[j] = p.Null[direction][own.tokens[j]]
		t.class[j] = own.distinct[index].At[classLevel]
	}
	ownStride, otherStride := len(other.distinct), 1
	if direction == forward {
		ownStride, otherStride = 1, len(own.distinct)
	}
	for index := range own.distinct {
		cells, row := g.scores[index*ownStride:], t.row(t.scoreRows, index)[1:][:len(other.indexOf)]
		for i, otherIndex := range other.indexOf {
			row[i] = cells[int(otherIndex)*otherStride][direction]
		}
	}
}

// eachLikely visits, once each and in no order, the links whose posterior passes
// the threshold in either direction. It gives both of their posteriors.
func (g *grid) eachLikely(threshold float32, visit func(source, target int, p, q float32)) {
	ofTargets, ofSources := &g.directions[forward], &g.directions[reverse]
	for i := range ofSources.words {
		for j, p := range ofSources.posteriorsOf(i) {
			if p > threshold {
				visit(i, j, p, ofTargets.posterior(j, i))
			}
		}
	}
	for j := range ofTargets.words {
		for i, q := range ofTargets.posteriorsOf(j) {
			if q > threshold && ofSources.posterior(i, j) <= threshold {
				visit(i, j, ofSources.posterior(i, j), q)
			}
		}
	}
}
