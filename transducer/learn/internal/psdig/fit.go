package psdig

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Example is a pair of words, and whether a manual alignment links them.
type Example struct {
	Heuristics Vector
	Linked     bool
}

const (
	// ridge keeps the coefficients finite where a heuristic separates the examples.
	ridge       = 1.0
	newtonSteps = 50
	settled     = 1e-8
)

// Fit returns the coefficients of greatest likelihood, under a Gaussian prior. The
// objective is concave and has few dimensions, so Newton's method suits it.
func Fit(ctx context.Context, examples []Example) (coefficients Vector, err error) {
	for range newtonSteps {
		if err := context.Cause(ctx); err != nil {
			return coefficients, err
		}
		var change mat.VecDense
		if gradient, curvature := derivatives(&coefficients, examples); change.SolveVec(curvature, gradient) != nil {
			break
		}
		for k := range coefficients {
			coefficients[k] += change.AtVec(k)
		}
		if change.Norm(math.Inf(1)) < settled {
			return coefficients, nil
		}
	}
	return coefficients, errors.New("the coefficients do not settle: fit them on more sentences")
}

// derivatives returns the gradient of the objective and its negated Hessian.
func derivatives(coefficients *Vector, examples []Example) (*mat.VecDense, *mat.SymDense) {
	var gradient Vector
	var curvature [NumHeuristics * NumHeuristics]float64
	for k, c := range coefficients {
		gradient[k], curvature[k*NumHeuristics+k] = -ridge*c, ridge
	}
	for i := range examples {
		h := &examples[i].Heuristics
		p := Probability(coefficients, h)
		residual := -p
		if examples[i].Linked {
			residual++
		}
		for k := range h {
			gradient[k] += residual * h[k]
			for l := k; l < NumHeuristics; l++ {
				curvature[k*NumHeuristics+l] += p * (1 - p) * h[k] * h[l]
			}
		}
	}
	return mat.NewVecDense(NumHeuristics, gradient[:]), mat.NewSymDense(NumHeuristics, curvature[:])
}

// BestThreshold returns the threshold that finds the linked examples with the
// highest F-measure, and that measure.
func BestThreshold(coefficients *Vector, examples []Example) (threshold, f float64) {
	type scored struct {
		p      float64
		linked bool
	}
	ranked := make([]scored, len(examples))
	linked := 0
	for i := range examples {
		ranked[i] = (scored{Probability(coefficients, &examples[i].Heuristics), examples[i].Linked})
		if ranked[i].linked {
			linked++
		}
	}
	slices.SortFunc(ranked, func(a, b scored) int { return cmp.Compare(b.p, a.p) })
	right := 0
	for i, e := range ranked {
		if e.linked {
			right++
		}
		below := 0.0
		if i+1 < len(ranked) {
			below = ranked[i+1].p
		}
		if measure := 2 * float64(right) / float64(i+1+linked); below < e.p && measure > f {
			threshold, f = (e.p+below)/2, measure
		}
	}
	return threshold, f
}
