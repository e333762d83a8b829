// Package confidence estimates how good a translation is, without a reference.
//
// The estimate is a linear function of a few measures of the translation, fitted
// by ridge regression on a development set (Blatz and others 2004). What it
// estimates is the [Agreement] with a reference, so it is calibrated: over
// sentences like those of that set, its mean is the mean agreement.
package confidence

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/contextual"
)

// Agreement returns the share of a translation's n-grams that a reference has. It is
// the mean over the orders 1 to 4, times BLEU's penalty for brevity. Unlike BLEU it
// needs no smoothing on one sentence.
func Agreement(stats metric.BLEUStats) float64 {
	var sum, orders float64
	for n, total := range stats.Total {
		if total > 0 {
			sum += float64(stats.Match[n]) / float64(total)
			orders++
		}
	}
	if orders == 0 {
		return 0
	}
	return sum / orders * math.Exp(min(1-float64(stats.RefLength)/float64(stats.Total[0]), 0))
}

// perWord names the features whose values for each word are measures. A model need
// not have them all. Weights play no part, so the estimate outlives a change of them.
var perWord = []string{
	"lm", "classlm", "egfp", "fgep", "egfl", "fgel", "lfreq", "glue", "word", "keep",
	"ctx_target", "ctx_source", "ctx_hits", "ctx_child", "ctx_sister", "dropped", "invented", "net_forward", "net_backward",
}

// Measure returns the measures of a translation, always the same ones in one order.
func Measure(t *transducer.Translation, r contextual.Review) []transducer.Feature {
	words, sourceWords := float64(max(len(t.Words), 1)), float64(max(len(r.Source), 1))
	var probability float64
	for _, p := range r.Probabilities {
		probability += p
	}
	measures := []transducer.Feature{
		{Name: "constant", Value: 1},
		{Name: "shortness", Value: 1 / math.Sqrt(words)},
		{Name: "length_ratio", Value: math.Log(words / sourceWords)},
		{Name: "rules", Value: float64(len(t.Derivation)) / words},
		{Name: "probability", Value: probability / words},
		{Name: "unknown_words", Value: float64(len(r.Unknown)) / sourceWords},
		{Name: "dropped_words", Value: float64(len(r.Dropped)) / sourceWords},
		{Name: "doubtful_words", Value: float64(len(r.Doubtful)) / words},
	}
	names := t.Chart.Scorer().Features()
	values := map[string]float64{}
	for _, f := range t.Features {
		values[names[f.Feature]] = f.Value
	}
	for _, name := range perWord {
		measures = append(measures, transducer.Feature{Name: name, Value: values[name] / words})
	}
	return measures
}

// Estimate returns the expected agreement of a translation, from 0 to 1.
func Estimate(coefficients map[string]float64, measures []transducer.Feature) float64 {
	var sum float64
	for _, m := range measures {
		sum += float64(coefficients[m.Name] * m.Value)
	}
	return min(max(sum, 0), 1)
}

// Example is a translation of a development set.
type Example struct {
	Measures  []transducer.Feature
	Agreement float64
}

// ridge pulls each coefficient towards 0 with the force of so many examples. With
// few examples the estimate therefore stays near their mean.
const ridge = 50

// Fit returns the coefficient of each measure. There must be at least one example.
func Fit(examples []Example) ([]transducer.Feature, error) {
	names := examples[0].Measures
	x := mat.NewDense(len(examples), len(names), nil)
	y := mat.NewVecDense(len(examples), nil)
	for i, e := range examples {
		for j, m := range e.Measures {
			x.Set(i, j, m.Value)
		}
		y.SetVec(i, e.Agreement)
	}
	// These are the normal equations. The penalty on a measure goes with its variance,
	// so that its unit does not matter, and the constant has next to none.
	var normal mat.Dense
	var moments, solution mat.VecDense
	normal.Mul(x.T(), x)
	moments.MulVec(x.T(), y)
	n := float64(len(examples))
	for j := range names {
		mean := normal.At(0, j) / n
		variance := max(normal.At(j, j)/n-float64(mean*mean), 0)
		if j > 0 {
			normal.Set(j, j, normal.At(j, j)+float64(ridge*variance)+1e-3)
		}
	}
	if err := solution.SolveVec(&normal, &moments); err != nil && !errors.As(err, new(mat.Condition)) {
		return nil, err
	}
	coefficients := make([]transducer.Feature, len(names))
	for j, m := range names {
		// Rounding hides the last bits, which differ from one processor to another.
		coefficients[j] = transducer.Feature{Name: m.Name, Value: math.Round(1e6*solution.AtVec(j)) / 1e6}
	}
	return coefficients, nil
}
