package pipeline

import (
	"errors"
	"os"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rerank/search"
)

// BenchmarkStages runs each command over the Atis test set on one thread, for
// profiling. bench/peers measures whole processes and their peak memory.
func BenchmarkStages(b *testing.B) {
	o := referenceSystem(b, "atis", "test.trees.gz")
	o.Threads = 1
	b.Run("decode", func(b *testing.B) {
		for b.Loop() {
			must.Succeed(b, Decode(b.Context(), o, false))
		}
	})
	for _, stage := range []struct {
		name string
		k    int
		run  func(*Engine, Output) error
	}{
		{"1-best", 1, func(e *Engine, out Output) error { return e.KBest(b.Context(), out) }},
		{"1000-best", 1000, func(e *Engine, out Output) error { return e.KBest(b.Context(), out) }},
		{"cube", 1, func(e *Engine, out Output) error { return e.Rerank(b.Context(), search.Options{}, out) }},
		{"exact", 1, func(e *Engine, out Output) error { return e.Rerank(b.Context(), search.Options{Method: "exact"}, out) }},
	} {
		b.Run(stage.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				e, err := Open(o)
				must.Succeed(b, err)
				must.Succeed(b, errors.Join(stage.run(e, Output{Path: os.DevNull, K: stage.k}), e.Close()))
			}
		})
	}
}
