package parsing

import (
	"fmt"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// analysisOf reads rows of an ID, a form, a head and a relation.
func analysisOf(rows string) *analysis {
	var conllu strings.Builder
	for row := range strings.SplitSeq(rows, ";") {
		if f := strings.Fields(row); len(f) > 0 {
			fmt.Fprintf(&conllu, "%s\t%s\t_\t_\t_\t_\t%s\t%s\t_\t_", f[0], f[1], f[2], f[3])
		}
		conllu.WriteString("\n")
	}
	a := new(analysis)
	for s, err := range must.Get(treebank.NewReader(strings.NewReader(conllu.String()), "rows", "conllu")).Sentences() {
		a.add(must.Get(s, err))
	}
	return a
}

func TestCompare(t *testing.T) {
	const gold = "1 va 0 root; 2-3 au _ _; 2 à 4 case; 3 le 4 det; 4 bar 1 obl:arg;; 1 oui 0 root;"
	for system, want := range map[string]string{ // tokens, sentences, words, UAS and LAS
		"1 va 0 root; 2-3 au _ _; 2 À 4 case; 3 le 4 amod; 4 bar 1 obl;; 1 oui 0 root;":   "100 100 100 100 80",
		"1 va 0 root; 2 au 3 case; 3 bar 1 obl; 4 oui 1 dep;":                             "100 0 67 44 44",
		"1 va 0 root; 2-4 aubar _ _; 2 x 4 case; 3 le 4 det; 4 bar 1 obl;; 1 oui 0 root;": "57 100 80 80 80",
		"1 v 0 root; 2 aau 1 dep; 3 bar 1 obl;; 1 oui 0 root;":                            "50 100 44 22 22",
	} {
		f := compare(analysisOf(gold), analysisOf(system))
		if got := fmt.Sprintf("%.0f %.0f %.0f %.0f %.0f", f[0], f[1], f[2], f[7], f[8]); got != want {
			t.Errorf("%s: got %s, want %s", system, got, want)
		}
	}
}
