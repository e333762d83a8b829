package search

import (
	"context"
	"errors"
	"testing"
)

func TestStoppedSearchesFailAndLeaveNoTrace(t *testing.T) {
	closed := make(chan struct{})
	close(closed)
	eachTrial(t, 30, func(tr *trial) {
		for _, method := range []string{"cube", "exact", "beam", "greedy"} {
			o := Options{Method: method, K: 1, Stop: closed}
			if _, err := Run(tr.chart, tr.features, o); !errors.Is(err, context.Canceled) {
				t.Errorf("seed %d: %s gave the error %v, want it stopped", tr.seed, method, err)
			}
			if _, err := Explore(tr.chart, tr.features, o); !errors.Is(err, context.Canceled) {
				t.Errorf("seed %d: exploring by %s gave the error %v, want it stopped", tr.seed, method, err)
			}
			o.Stop, o.Budget = make(chan struct{}), 20
			tr.check(t, tr.features, o)
		}
	})
}
