package model

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestWrittenWeightsAreReadBack(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 1)), t.TempDir()
	names := []string{"lm", "a=b", "glue:X", "č", "1", "p_0.5", "a#b", "-"}
	for range 30 {
		values := map[string]float64{}
		for range random.IntN(len(names)) {
			values[names[random.IntN(len(names))]] = random.NormFloat64() * math.Pow10(random.IntN(120)-60)
		}
		want := NewWeights(values)
		must.Succeed(t, want.Save(dir))
		if got, err := ReadWeights(filepath.Join(dir, WeightsFile), ""); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v is read as %v, %v", want, got, err)
		}
	}
}
