package glossary

import (
	"fmt"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/text/token"
)

const terms = "file\tF\nfile system\tFS\nsystem call\tSC\nsystem call table\tSCT\nUS\tEU\nFile\tMenu\nWindows\tW\nuser’s guide\tG\nset up\tS\n東京都\tT\nfile\tother\nlater\t\n"

func TestTermsAreFound(t *testing.T) {
	var warnings []string
	g := must.Get(Read(strings.NewReader(terms), "terms", "", func(w string) { warnings = append(warnings, w) }))
	if len(warnings) != 2 || !strings.Contains(warnings[0], `terms:11: "file" has another translation in line 1`) {
		t.Errorf("got the warnings %q", warnings)
	}
	for sentence, want := range map[string]string{
		"a file system call":       "1-3:FS",
		"a file system call table": "1-2:F 2-5:SCT",
		"File FILE files profile":  "0-1:Menu 1-2:F",
		"us US windows WINDOWS":    "1-2:EU 3-4:W",
		"User 's guide setup":      "0-3:G",
		"file ¶ system":            "0-1:F",
		"東京 都 に":                   "0-2:T",
	} {
		var tokens []token.Token
		for word := range strings.FieldsSeq(sentence) {
			tokens = append(tokens, token.Token{Word: word, Text: word, Space: " "})
		}
		var got []string
		for _, m := range g.Find(tokens, "¶", false) {
			got = append(got, fmt.Sprintf("%d-%d:%s", m.From, m.To, m.Translation))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", sentence, got, want)
		}
	}
}
