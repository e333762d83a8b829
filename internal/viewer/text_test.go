package viewer

import (
	"strings"
	"testing"
)

// deepTree is a chain of so many words, each one level below the last.
func deepTree(words int) string {
	return strings.Repeat("(X w ", words) + strings.Repeat(")", words) + "\n"
}

func TestTextGrowsLinearlyWithDepth(t *testing.T) {
	size := func(words int) int {
		var out strings.Builder
		check(t, Text(t.Context(), &out, smallEngine(t, deepTree(words), "unknown"), Options{}))
		if got := strings.Count(out.String(), "# back-off: unknown"); got < words {
			t.Errorf("found %d rules for %d words", got, words)
		}
		return out.Len()
	}
	if short, long := size(500), size(2000); long > 5*short {
		t.Errorf("four times the words take %d bytes, against %d", long, short)
	}
}
