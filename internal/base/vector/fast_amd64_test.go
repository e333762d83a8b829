//go:build !purego

package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// everything runs every function on the same numbers, and returns all results.
func everything() (results []float32) {
	random := rand.New(rand.NewPCG(3, 3))
	for n := 1; n < 100; n += 7 {
		m := randomMatrix(random, 5, n)
		x, y, z, squares := m.Row(0), m.Row(1), m.Row(2), m.Row(3)
		MulAdd(m, randomMatrix(random, 5, 9), randomMatrix(random, 9, n))
		AddScaled(x, 0.3, y)
		AddProduct(z, x, y)
		Affine(y, 9, 0.1)
		results = append(results, Dot(x, y), Sum(z), Max(y))
		Logistic(y)
		Exp(squares)
		Softmax(m.Row(4))
		Adam(x, y, z, squares, &AdamRates{0.1, 0.02, 0.003, 0.999, 1e-12})
		results = append(results, m.Data...)
	}
	return results
}

func TestAssemblyGivesThePlainBits(t *testing.T) {
	avx2, avx512 := hasAVX2, hasAVX512
	defer func() { hasAVX2, hasAVX512 = avx2, avx512 }()
	widest := everything()
	hasAVX512 = false
	narrow := everything()
	hasAVX2 = false
	if plain := everything(); !slices.Equal(widest, plain) || !slices.Equal(narrow, plain) {
		t.Errorf("equal to the plain results: with AVX-512 %v, with AVX2 %v", slices.Equal(widest, plain), slices.Equal(narrow, plain))
	}
}
