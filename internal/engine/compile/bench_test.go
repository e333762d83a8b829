package compile

import (
	"io"
	"path/filepath"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

// BenchmarkTravatarTable reads, checks and writes 640,000 rules.
func BenchmarkTravatarTable(b *testing.B) {
	o := Options{Rules: corpora.Path(b, "reference", "enja", "rules.gz"), Model: filepath.Join(b.TempDir(), "model"), Log: io.Discard}
	for b.Loop() {
		must.Succeed(b, Run(b.Context(), o))
	}
}
