package viewer

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/transducer"
)

// deepTree is a chain of so many words, each one level below the last.
func deepTree(words int) string {
	return strings.Repeat("(X w ", words) + strings.Repeat(")", words) + "\n"
}

// faulty is a feature that fails as a bug would.
type faulty struct{}

func (faulty) Names() []string { return []string{"simple"} }

func (faulty) Evaluate(t *transducer.Translation, _ []float64) {
	if len(t.Words) == 1 {
		panic("wrong index")
	}
}

func TestAFaultSpoilsOnlyItsOwnSentence(t *testing.T) {
	e := smallEngine(t, "(NP it)\n(S (NP she) (VP (V saw) (NP it)))\n")
	e.Features = append(e.Features, faulty{})
	const cause = "store: sentence 0: internal error: wrong index"
	var out strings.Builder
	err := Text(t.Context(), &out, e, Options{Sentences: []Range{{0, 1}}})
	if text := out.String(); err == nil || exceptBadSentences(err) != nil || !strings.Contains(text, cause) || !strings.Contains(text, "sie hat es gesehen") {
		t.Errorf("got %v and\n%s\nwant the cause and the second sentence", err, text)
	}
	if err := Dot(&out, e, 0, Options{}); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %s", err, cause)
	}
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
