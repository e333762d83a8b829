package align

import "math"

// maxTension keeps a corpus in one word order from ruling out all others.
const maxTension = 14

// diagonalStats gathers what is needed to learn the tension: the distance of
// links from the diagonal as found, and its mean and variance under the prior.
type diagonalStats struct{ found, expected, variance float64 }

func (s *diagonalStats) add(other diagonalStats) {
	s.found += other.found
	s.expected += other.expected
	s.variance += other.variance
}

// improve takes one Newton step towards the most likely tension.
func (s *diagonalStats) improve(tension float64) float64 {
	if s.variance < 1e-9 {
		return tension
	}
	return min(max(tension+(s.expected-s.found)/s.variance, 0), maxTension)
}

// diagonal computes the posteriors under the model of Dyer, Chahuneau and Smith
// (2013), in which the prior of a link falls exponentially with its distance
// from the diagonal. With no tension that is IBM model 1.
func (t *trellis) diagonal(tension float64, stats *diagonalStats) {
	// exp(-λ|x-y|) is the smaller of exp(λx)exp(-λy) and its inverse, which
	// takes an exponential per word instead of one per cell.
	t.scratch = resized(t.scratch, 3*t.width)
	place, up, down := t.scratch[:t.width], t.scratch[t.width:][:t.width], t.scratch[2*t.width:][:t.width]
	for i := range place {
		place[i] = (float64(i) + 0.5) / float64(t.width)
		up[i] = math.Exp(tension * place[i])
		down[i] = 1 / up[i]
	}
	for j := range t.steps {
		here := (float64(j) + 0.5) / float64(t.steps)
		hereUp := math.Exp(tension * here)
		hereDown := 1 / hereUp
		score, posterior := t.score[j*t.width:][:t.width], t.posterior[j*t.width:][:t.width]
		var priors, mean, square, linked, found float64
		for i := range place {
			distance, prior := place[i]-here, down[i]*hereUp
			if distance < 0 {
				distance, prior = -distance, up[i]*hereDown
			}
			priors += prior
			mean += prior * distance
			square += prior * distance * distance
			posterior[i] = prior * score[i]
			linked += posterior[i]
			found += posterior[i] * distance
		}
		scale := 1 / (linked + t.null[j]*priors)
		for i := range posterior {
			posterior[i] *= scale
		}
		mean, square, linked = mean/priors, square/priors, linked*scale
		stats.add(diagonalStats{found * scale, linked * mean, linked * (square - mean*mean)})
	}
}
