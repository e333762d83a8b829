package segment

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

func TestExpand(t *testing.T) {
	var s annotated.Sentence
	for entry := range strings.FieldsSeq("du=de+le des=de+les des=des dar-lhe=dar+lhe pedir-lhe=pedir+lhe fá-lo=faz+lo wkitab=w+kitab wqalam=w+qalam") {
		form, words, _ := strings.Cut(entry, "=")
		s.Tokens = append(s.Tokens, annotated.Token{Form: form, Words: strings.Split(words, "+")})
	}
	x := expander{}
	for _, e := range learnExpansions([]annotated.Sentence{s}) {
		x[expansionKey{e.Kind, e.Written}] = e
	}
	for _, c := range []struct {
		token  string
		likely bool
		want   string
	}{
		{"du", false, "de le"}, {"Du", false, "De le"}, {"DU", false, "DE LE"},
		{"des", false, ""}, {"des", true, "de les"},
		{"Contar-lhe", true, "Contar lhe"}, {"contar-lhe", false, ""}, {"-lhe", true, ""},
		{"wbayt", true, "w bayt"}, {"dá-lo", true, ""},
	} {
		if got := strings.Join(x.expand(c.token, c.likely), " "); got != c.want {
			t.Errorf("%s, likely %v: got %q, want %q", c.token, c.likely, got, c.want)
		}
	}
}
