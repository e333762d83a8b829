package transducer_test

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/transducer"
)

var mosesLines = map[string]string{
	"ein haus ||| a house ||| 1 1 1 0 ||| 0-0 1-1 ||| 2 2 2":                      `(X "ein" "haus") -> "a" "house" ; fgep=0 fgel=0 egfp=0 egfl=-100 p=1 w=2`,
	"ja|||yes|||1 1 1 1 2.718":                                                    `(X "ja") -> "yes" ; fgep=0 fgel=0 egfp=0 egfl=0 p=1 w=1`,
	"ja ||| ||| 1e0":                                                              `(X "ja") -> ; tm1=0 p=1`,
	"( x0 ( ||| ) ||| 1 ||| ||| ||| rare 2 ||| {{a b}}":                           `(X "(" "x0" "(") -> ")" ; tm1=0 p=1 w=1 rare=2`,
	"&#91;NP&#93; &amp;lt; ||| &#124;&#124;&#124; &apos;s &quot; &lt;s&gt; ||| 1": `(X "[NP]" "&lt;") -> "|||" "'s" "\"" "<s>" ; tm1=0 p=1 w=4`,

	"a ||| b ||| -0.7":                        `table:1: found score "-0.7", want a probability such as 0.25, not its logarithm`,
	"a ||| b ||| 0,5":                         `table:1: found score "0,5", want a probability such as 0.25, not its logarithm`,
	"||| b ||| 1":                             "table:1: found no source words, want at least one",
	"a|A ||| b ||| 1":                         "table:1: found factors in a|A, want plain words; a bar in a word is written &#124;",
	"a [X][X] [X] ||| [X][X] [X] ||| 1":       "table:1: found the label [X] of a hierarchical or syntax rule, want a phrase pair",
	"a ||| b ||| 1 ||| 0-0 ||| 1 1 ||| alone": `table:1: found the sparse features "alone", want a value after each name`,
	"a ||| b ||| 1\na ||| c":                  "table:2: want source ||| target ||| scores",
	"a ||| b ||| 1\na ||| c |||":              "table:2: found no scores, want probabilities in the third field",
}

func TestMosesTablesAreDetectedAndRead(t *testing.T) {
	for table, want := range mosesLines {
		var got string
		for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "") {
			if err != nil {
				got = err.Error()
			} else {
				got = rule.String()
			}
		}
		if got != want {
			t.Errorf("%s\ngot  %s\nwant %s", table, got, want)
		}
	}
}

// FuzzMoses wants every phrase pair that is accepted to read back the same from
// Coppice's own format.
func FuzzMoses(f *testing.F) {
	for table := range mosesLines {
		f.Add(table)
	}
	f.Fuzz(func(t *testing.T, table string) {
		for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "moses") {
			if err != nil || new(transducer.Compiler).Add(rule) != nil {
				return
			}
			if want := rule.String(); compile(t, want).Rule(0).String() != want {
				t.Fatalf("%s reads back otherwise", want)
			}
		}
	})
}
