package vector

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func randomMatrix(random *rand.Rand, rows, cols int) Matrix {
	m := NewMatrix(rows, cols+3)
	for i := range m.Data {
		m.Data[i] = float32(random.NormFloat64())
	}
	return m.ColRange(1, cols+1)
}

func TestProductsAgreeWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		rows, terms, cols := random.IntN(45), random.IntN(300), random.IntN(150)
		a, b := randomMatrix(random, rows, terms), randomMatrix(random, terms, cols)
		transposed, direct, indirect := NewMatrix(terms, rows), NewMatrix(rows, cols), NewMatrix(rows, cols)
		if terms > 0 {
			Transpose(transposed, a)
		}
		MulAdd(direct, a, b)
		TransposedMulAdd(indirect, transposed, b)
		for i := range rows {
			for j := range cols {
				var want float32
				for k := range terms {
					want = emulatedFMA(a.Row(i)[k], b.Row(k)[j], want)
				}
				if direct.Row(i)[j] != want || indirect.Row(i)[j] != want {
					t.Fatalf("%d×%d×%d at %d, %d: got %v and %v, want %v", rows, terms, cols, i, j, direct.Row(i)[j], indirect.Row(i)[j], want)
				}
			}
		}
	}
}

func TestEmulatedFMARoundsOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	exact := func(x float32) *big.Float { return big.NewFloat(float64(x)).SetPrec(400) }
	twice := 0
	for range 20000 {
		// The product is just short of half a unit in the last place of c.
		small := float32(random.IntN(9)) / (1 << 23)
		a, b, c := 1+small, (1-small)/(1<<24)*float32(1-2*random.IntN(2)), 1+random.Float32()
		sum := exact(a)
		want, _ := sum.Add(sum.Mul(sum, exact(b)), exact(c)).Float32()
		if got := emulatedFMA(a, b, c); got != want || fma(a, b, c) != want {
			t.Fatalf("%v·%v + %v: got %v, want %v", a, b, c, got, want)
		}
		if float32(float64(a)*float64(b)+float64(c)) != want {
			twice++
		}
	}
	if twice == 0 {
		t.Error("no case tells rounding once from rounding twice")
	}
}

func TestFunctionsAreAccurate(t *testing.T) {
	for name, f := range map[string]struct {
		got  func([]float32)
		want func(float64) float64
	}{
		"exp":      {Exp, math.Exp},
		"tanh":     {Tanh, math.Tanh},
		"logistic": {Logistic, func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }},
	} {
		x := make([]float32, 301)
		for i := range x {
			x[i] = float32(i-150) / 8
		}
		f.got(x)
		for i, got := range x {
			if want := f.want(float64(i-150) / 8); math.Abs(float64(got)-want) > 1e-6*max(1, want) {
				t.Errorf("%s(%v) = %v, want %v", name, float64(i-150)/8, got, want)
			}
		}
	}
}

func BenchmarkMulAdd(b *testing.B) {
	const rows, terms, cols = 400, 256, 768
	c, x, w := NewMatrix(rows, cols), NewMatrix(rows, terms), NewMatrix(terms, cols)
	for b.Loop() {
		MulAdd(c, x, w)
	}
	b.ReportMetric(2*rows*terms*cols*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOPS")
}
