package align

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWrittenLinksAreReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		want := make([]Link, random.IntN(8))
		for i := range want {
			want[i] = Link{random.Int32N(5), random.Int32() >> random.IntN(32)}
		}
		line := AppendLinks(nil, want)
		if got, possible, err := ParseLinks(line); err != nil || possible != nil || !slices.Equal(got, sortLinks(want)) {
			t.Fatalf("%s is read as %v and %v, %v", line, got, possible, err)
		}
	}
}
