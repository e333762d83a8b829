package spelling_test

import (
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/spelling"
)

func TestRespell(t *testing.T) {
	vocabulary := []string{"(", "-RRB-", "-lsb-", "&apos;s", "l'", "&#93;", "&", "&amp;", "1/2"}
	for word, want := range map[string]string{
		"-LRB-": "(", "-lrb-": "(", ")": "-RRB-", "-rrb-": "-RRB-", "[": "-lsb-", "&#91;": "-lsb-", "-RSB-": "&#93;",
		"'s": "&apos;s", "l&apos;": "l'", `1\/2`: "1/2", "&": "&", "&amp;": "&amp;", "d&apos;": "d&apos;", "rain": "rain",
	} {
		if got := spelling.Respell(word, func(w string) bool { return slices.Contains(vocabulary, w) }); got != want {
			t.Errorf("%s is respelt as %s, want %s", word, got, want)
		}
	}
}

func TestEscapesAreUndoneOnce(t *testing.T) {
	if got, want := spelling.Plain("&amp;lt; -LCB- well-off-"), "&lt; { well-off-"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDisputed(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want spelling.Convention
	}{
		{"it &apos;s", "it 's", spelling.Moses},
		{"it &apos;s", "it is", 0},
		{"it &apos;s", "&quot; so", 0},
		{"-LRB- it 's", "( it 's", spelling.Penn},
	} {
		var a, b spelling.Usage
		a.Add(c.a)
		b.Add(c.b)
		if got := spelling.Disputed(a, b); got != c.want {
			t.Errorf("%q and %q dispute %q, want %q", c.a, c.b, got, c.want)
		}
	}
}
