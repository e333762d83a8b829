package parallel

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
)

func TestMapKeepsTheOrder(t *testing.T) {
	for _, threads := range []int{1, 4} {
		var got []int
		err := Map(t.Context(), threads, Range(1000), func() func(int) int { return func(i int) int { return -i } },
			func(i int) error { got = append(got, -i); return nil })
		if err != nil || len(got) != 1000 || !slices.IsSorted(got) {
			t.Errorf("%d threads gave %v, %v", threads, got, err)
		}
	}
}

func TestEachVisitsEveryInputOnce(t *testing.T) {
	for _, threads := range []int{1, 4} {
		visits := make([]atomic.Int32, 1000)
		err := Each(t.Context(), threads, Range(len(visits)), func() func(int) error {
			return func(i int) error { visits[i].Add(1); return nil }
		})
		for i := range visits {
			if n := visits[i].Load(); n != 1 || err != nil {
				t.Fatalf("%d threads visited %d %d times, with error %v", threads, i, n, err)
			}
		}
	}
}

func TestEachStops(t *testing.T) {
	failure := errors.New("failure")
	for _, threads := range []int{1, 4} {
		for _, cause := range []string{"input", "work", "context"} {
			ctx, cancel := context.WithCancelCause(t.Context())
			at := func(where string, i int) error {
				if where == cause && i == 100 {
					return failure
				}
				return nil
			}
			endless := func(yield func(int, error) bool) {
				for i := 0; yield(i, at("input", i)); i++ {
					if err := at("context", i); err != nil {
						cancel(err)
					}
				}
			}
			err := Each(ctx, threads, endless, func() func(int) error { return func(i int) error { return at("work", i) } })
			if cancel(nil); !errors.Is(err, failure) {
				t.Errorf("%d threads, a failure of the %s: found %v", threads, cause, err)
			}
		}
	}
}
