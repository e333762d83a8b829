package output

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAppendNumber(t *testing.T) {
	for v, want := range map[float64]string{0: "0", 16: "16", -100: "-100", 0.5: "0.5", -28.1940344: "-28.194034", 9.9999999: "10", 1e-7: "1e-07", 1e12: "1e+12"} {
		if got := string(appendNumber(nil, v)); got != want {
			t.Errorf("%v is written %s, want %s", v, got, want)
		}
	}
	random := rand.New(rand.NewPCG(5, 6))
	for range 10_000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(24)-12))
		got, err := strconv.ParseFloat(string(appendNumber(nil, v)), 64)
		if err != nil || math.Abs(got-v) > 5e-6*math.Abs(v) {
			t.Fatalf("%v is written %s", v, appendNumber(nil, v))
		}
	}
}
