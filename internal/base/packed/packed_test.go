package packed

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func pack(t *testing.T, numbers []int, rising bool, dir string) Array {
	t.Helper()
	b := Builder{Rising: rising}
	defer func() { must.Get(0, b.Close()) }()
	for i, n := range numbers {
		if b.Add(n); dir != "" && i%100 == 0 {
			must.Get(0, b.Spill(dir))
		}
	}
	var arrays [2]bytes.Buffer
	for i, stream := range must.Get(b.Pack(dir)) {
		must.Get(0, stream.CopyTo(&arrays[i]))
	}
	a, ok := Open(arrays[0].Bytes(), arrays[1].Bytes())
	if !ok || a.Len() != len(numbers) {
		t.Fatalf("found %d numbers, sound: %v; want %d", a.Len(), ok, len(numbers))
	}
	return a
}

func TestNumbersOfEveryWidthComeBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for width := 1; width <= 64; width++ {
		numbers := make([]int, r.IntN(400))
		for i := range numbers {
			numbers[i] = int(int64(r.Uint64()) >> (64 - width))
		}
		rising := width%2 == 1 && width < 60
		if rising {
			slices.Sort(numbers)
		}
		for _, dir := range []string{"", t.TempDir()} {
			a := pack(t, numbers, rising, dir)
			for i, want := range numbers {
				if got := a.At(i); got != want {
					t.Fatalf("width %d: number %d is %d, want %d", width, i, got, want)
				}
			}
		}
	}
}

func TestRisingNumbersPassTheRangeOfInt32InFewBits(t *testing.T) {
	numbers := make([]int, 1000)
	for i := range numbers {
		numbers[i] = 1<<31 - 1500 + 3*i
	}
	a := pack(t, numbers, true, t.TempDir())
	if first, end := a.Range(999); a.Width() != 9 || first != numbers[998] || end != numbers[999] {
		t.Errorf("found the range %d to %d, in %d bits", first, end, a.Width())
	}
	for number, want := range map[int32]bool{1<<31 - 1497: true, 1<<31 - 1498: false} {
		if at, found := a.Search(0, a.Len(), number); at != 1 || found != want {
			t.Errorf("%d is at %d, found: %v", number, at, found)
		}
	}
}
