package heap

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPopsInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var h Max[int]
	var want []int
	for range 2000 {
		if len(want) == 0 || random.IntN(5) < 3 {
			n := random.IntN(50)
			h.Push(float64(n), n)
			want = append(want, n)
			slices.Sort(want)
			continue
		}
		best := want[len(want)-1]
		want = want[:len(want)-1]
		top := h.Top()
		if priority, value := h.Pop(); top != priority || value != best || h.Len() != len(want) {
			t.Fatalf("popped %d with %d left, want %d with %d left", value, h.Len(), best, len(want))
		}
	}
}
