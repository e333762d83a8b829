package band

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAssemblyGivesThePlainBits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	row := func(n int) []float32 {
		numbers := make([]float32, n)
		for i := range numbers {
			numbers[i] = float32(math.Exp(5 * r.NormFloat64()))
		}
		return numbers
	}
	for n := Lanes; n <= 20*Lanes; n += Lanes {
		a, padded, weights := row(n), row(n+2*Reach), (*[Width]float32)(row(Width))
		got, want := make([]float32, n), make([]float32, n)
		check := func(loop string, same bool) {
			if !same || !slices.Equal(got, want) {
				t.Errorf("%s differs on %d numbers", loop, n)
			}
		}
		check("Product", Product(got, a, padded) == plainProduct(want, a, padded))
		Mix(got, 0.3, a, 7.1, padded)
		plainMix(want, a, padded, 0.3, 7.1)
		check("Mix", true)
		Convolve(got, padded, weights, 0.7)
		plainConvolve(want, padded, weights, 0.7)
		check("Convolve", true)
		gotSums, wantSums := Sums{{1}}, Sums{{1}}
		Correlate(&gotSums, a, padded)
		plainCorrelate(&wantSums, a, padded)
		check("Correlate", gotSums == wantSums)
	}
}
