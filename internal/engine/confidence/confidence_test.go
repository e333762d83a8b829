package confidence

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/transducer"
)

func TestAgreement(t *testing.T) {
	reference := metric.NewReference([]int32{1, 2, 3, 4})
	for want, words := range map[float64][]int32{
		1: {1, 2, 3, 4}, 0: {}, (3.0/4 + 2.0/3 + 1.0/2) / 4: {1, 2, 3, 9}, math.Exp(-1): {1, 2},
	} {
		if got := Agreement(reference.Stats(words)); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: got %v, want %v", words, got, want)
		}
	}
}

func TestFitIsCalibrated(t *testing.T) {
	measures := func(x float64) []transducer.Feature {
		return []transducer.Feature{{Name: "constant", Value: 1}, {Name: "x", Value: 1000 + 100*x}, {Name: "absent"}}
	}
	random := rand.New(rand.NewPCG(1, 1))
	var examples []Example
	for range 5000 {
		x := random.Float64()
		examples = append(examples, Example{measures(x), 0.2 + 0.5*x + 0.05*random.NormFloat64()})
	}
	fitted := model.Weights(must.Get(Fit(examples))).Map()
	for _, x := range []float64{0, 0.5, 1} {
		if got, want := Estimate(fitted, measures(x)), 0.2+0.5*x; math.Abs(got-want) > 0.01 {
			t.Errorf("at %v: got %v, want %v", x, got, want)
		}
	}
	single := model.Weights(must.Get(Fit(examples[:1]))).Map()
	if got := Estimate(single, measures(0.3)); math.Abs(got-examples[0].Agreement) > 1e-3 {
		t.Errorf("from one example: got %v, want %v", got, examples[0].Agreement)
	}
}
