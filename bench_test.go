package coppice_test

import (
	"context"
	"io"
	"testing"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

// BenchmarkStages runs each command over the Atis test set on one thread, for
// profiling. bench/peers measures whole processes and their peak memory.
func BenchmarkStages(b *testing.B) {
	system, oneThread := newReferenceSystem(b, "atis", "test.trees.gz"), coppice.Options{Threads: 1}
	b.Run("decode", func(b *testing.B) {
		for b.Loop() {
			system.decode(b, oneThread)
		}
	})
	for _, stage := range []struct {
		name    string
		ask     func(*coppice.Store, context.Context, coppice.ListOptions) *coppice.Lists
		options coppice.ListOptions
	}{
		{"1-best", (*coppice.Store).KBest, coppice.ListOptions{}},
		{"1000-best", (*coppice.Store).KBest, coppice.ListOptions{K: 1000}},
		{"cube", (*coppice.Store).Rerank, coppice.ListOptions{}},
		{"exact", (*coppice.Store).Rerank, coppice.ListOptions{Search: coppice.SearchOptions{Method: "exact"}}},
	} {
		b.Run(stage.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				system.use(b, oneThread, func(store *coppice.Store) {
					must.Succeed(b, stage.ask(store, b.Context(), stage.options).Print(io.Discard, ""))
				})
			}
		})
	}
}
