package count

import (
	"math"
	"testing"
)

func TestSmoothing(t *testing.T) {
	n := frequencies{0, 100, 25, 10, 5, 3, 2}
	const y = 100.0 / 150
	for _, c := range []struct {
		how         Smoothing
		n           frequencies
		count, want float64
	}{
		{Unsmoothed, n, 1, 1},
		{KneserNey, n, 1, 2 * y * 25 / 100},
		{KneserNey, n, 0.5, y * 25 / 100},
		{KneserNey, n, 2, 3 * y * 10 / 25},
		{KneserNey, n, 50, 47 + 4*y*5/10},
		{GoodTuring, n, 1, 0.5},
		{GoodTuring, n, 2, 1.2},
		{GoodTuring, n, 1.5, 0.85},
		{GoodTuring, n, 50, 50},
		{KneserNey, frequencies{0, 3}, 1, 0.5}, // the estimate would leave nothing
		{GoodTuring, frequencies{}, 2, 1.5},
	} {
		d := c.n.discounts(c.how)
		if got := d.apply(c.count); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%+v: found %v", c, got)
		}
	}
}
