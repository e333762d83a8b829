package align

import "math"

// maxTension keeps a corpus in one word order from ruling out all others.
const maxTension = 14

// diagonalStats gathers what is needed to learn the tension: the distance of
// links from the diagonal as found, and its mean and variance under the prior.
type diagonalStats struct{ found, expected, variance float64 }

func (s diagonalStats) plus(other diagonalStats) diagonalStats {
	return diagonalStats{s.found + other.found, s.expected + other.expected, s.variance + other.variance}
}

// improve takes one Newton step towards the most likely tension.
func (s diagonalStats) improve(tension float64) float64 {
	if s.variance < 1e-9 {
		return tension
	}
	return min(max(tension+(s.expected-s.found)/s.variance, 0), maxTension)
}

// diagonalPlace is where a word stands in its sentence, from 0 to 1.
//
// exp(-λ|x-y|) is the smaller of exp(λx)exp(-λy) and its inverse, which takes an
// exponential for each word instead of one for each pair of words.
type diagonalPlace struct{ at, up, down float32 }

func placeOf(word, words int, tension float64) diagonalPlace {
	at := (float64(word) + 0.5) / float64(words)
	up := math.Exp(tension * at)
	return diagonalPlace{float32(at), float32(up), float32(1 / up)}
}

// diagonal computes the posteriors under the model of Dyer, Chahuneau and Smith
// (2013), in which the prior of a link falls exponentially with its distance
// from the diagonal. With no tension that is IBM model 1.
func (g *grid) diagonal(t *trellis, tension float64) (stats diagonalStats) {
	g.places = resized(g.places, t.choices)
	for i := range g.places {
		g.places[i] = placeOf(i, t.choices, tension)
	}
	for j := range t.words {
		here := placeOf(j, t.words, tension)
		scores, posteriors := t.scores(j)[1:][:len(g.places)], t.posteriorsOf(j)[:len(g.places)]
		var priors, mean, square, linked, found float32
		for i, there := range g.places {
			distance, prior := there.at-here.at, there.down*here.up
			if distance < 0 {
				distance, prior = -distance, there.up*here.down
			}
			priors += prior
			mean += prior * distance
			square += prior * distance * distance
			posteriors[i] = prior * scores[i]
			linked += posteriors[i]
			found += posteriors[i] * distance
		}
		scale := 1 / (linked + t.null[j]*priors)
		for i := range posteriors {
			posteriors[i] *= scale
		}
		mean, square, linked = mean/priors, square/priors, linked*scale
		stats = stats.plus(diagonalStats{float64(found * scale), float64(linked * mean), float64(linked * (square - mean*mean))})
	}
	return stats
}
