package raw

import (
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/text/token"
)

// BenchmarkLine measures what raw text adds to a translation: reading a line, and
// writing its words back.
func BenchmarkLine(b *testing.B) {
	m := Learn(french())
	line := strings.Repeat(`He says "yes" to <b>the friend</b> of :func:`+"`len`"+`, and pays 1,500.5 euros. `, 3)
	source := read(b, m, line)
	steps := slices.Repeat([]int{0}, len(source.Tokens))
	translation := Translation{Words: token.Words(source.Tokens), WrittenBy: steps, ReadBy: steps}
	for b.Loop() {
		(&Writer{Model: m}).Write(read(b, m, line), translation)
	}
	b.ReportMetric(float64(b.N*len(steps))/b.Elapsed().Seconds(), "tokens/s")
}
