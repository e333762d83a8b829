package transducer_test

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/transducer"
)

func compile(t *testing.T, table string) *transducer.Model {
	t.Helper()
	var c transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "") {
		if err == nil {
			err = c.Add(rule)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return c.Model()
}

// goodRules maps lines of either format to their normal form.
var goodRules = map[string]string{
	`(S x0:NP x1:VP@perfect) -> (S x0/subj x1.0 "," x1.1) @S ; p=-0.5 n=1`:                   "",
	`(VP (VBD "went")) -> (V "ist"{lemma=sein feats="Tense=Pres"}/hd) | "gegangen" @perfect`: "",
	`[word] (X "the") ->`: "",
	`(X x0:Y) -> | x0 |`:  "",
	`("(" "x0" "|||" x0:: x1:"#") -> "\"" "\\" "@" "[NP]" "<s>" "->" x1 x0 ; "a=b"=1e-09`: "",
	`  (X   "a")->"b";p=1  # a comment`:                                                   `(X "a") -> "b" ; p=1`,
	`(X "10 000") -> "b"`:                                                                 "(X \"10\u00a0000\") -> \"b\"",

	`VP ( VBD ( "saw" ) x0:NP ) ||| x0:NP "o" "mita" @ VP ||| egfp=-0.69 a=b=2 ||| 1 2 3 ||| 0-1`: `(VP (VBD "saw") x0:NP) -> x0 "o" "mita" ; egfp=-0.69 "a=b"=2`,
	`# ( "|||" """ "(" "x0" ) ||| "|||" """ "@" |||`:                                              `("#" "|||" "\"" "(" "x0") -> "|||" "\"" "@"`,
	`-LRB- ( "-lrb-" ) |||  ||| p=1`:                                                              `(-LRB- "(") -> ; p=1`,
}

func TestReadRules(t *testing.T) {
	for line, want := range goodRules {
		if want == "" {
			want = line
		}
		if got := compile(t, "\ufeff\r\n"+line+" \r\n").Rule(0).String(); got != want {
			t.Errorf("%s\n got %s\nwant %s", line, got, want)
		}
	}
}

var badRules = map[string]string{
	`(X "a" -> "b"`:                    `found ->, want (, a "word", x0:LABEL or )`,
	`(X x1:A) -> x1`:                   "x0:LABEL",
	`(X x0:A) -> "b"`:                  "must use every component of x0",
	`(X "a") -> ; "#n"=1`:              "does not start with #",
	`X ( "a" ) ||| "b" ||| #n=1`:       "does not start with #",
	`(X x0:A) -> x0 x0`:                "twice",
	`(X x0:A) -> x0.1`:                 "must use every component of x0",
	`(X x0:A) -> x0.8`:                 "rank 9",
	`(X "a") -> x0`:                    "the source does not have",
	`(X "a") -> b`:                     `found b, want a "word"`,
	`(X "a") -> "b`:                    "a closed string",
	`(X "a") -> (Y "b"`:                "found the end of the line",
	`(X "a") -> "b")`:                  "closes nothing",
	`(X "a") -> "b"{colour=red}`:       `found factor "colour"`,
	`(X "a") -> ; p=0,5`:               `found "0,5" as the value of feature p`,
	`(X "a") -> ; p=NaN`:               "finite number",
	`(X "a") -> ; p=1 p=2`:             "given twice",
	`(X "a") -> ||||||||`:              "found 9 target components",
	`X ( "a" ) ||| "b"`:                "want source ||| target ||| features",
	`X ( "a" ||| "b" ||| p=1`:          "want a ) to close X",
	`X ( "a" ) Y ( "b" ) ||| ||| p=1`:  "exactly one whole treelet",
	`X ( "a" ) ||| b ||| p=1`:          "found b in the target",
	`X ( "a" ) ||| "b" |COL| "c" ||| `: "several target factors",
	`X ( x0:A ) ||| x0 ||| 0.5`:        `found feature "0.5", want name=value`,
	`X ( "a" ) ||| "b" ||| 0.5`:        `found feature "0.5", want name=value`,
}

func TestBadRulesAreLocated(t *testing.T) {
	for line, want := range badRules {
		var got error
		for _, got = range transducer.ReadRules(strings.NewReader("\n"+line), "table", "") {
			continue
		}
		if got == nil || !strings.HasPrefix(got.Error(), "table:2: ") || !strings.Contains(got.Error(), want) {
			t.Errorf("%s\n got %v\nwant table:2: and %s", line, got, want)
		}
	}
}

// FuzzReadRules wants every rule that is accepted to compile, and to read back
// the same from its normal form.
func FuzzReadRules(f *testing.F) {
	for _, lines := range []map[string]string{goodRules, badRules} {
		for line := range lines {
			f.Add(line)
		}
	}
	f.Fuzz(func(t *testing.T, table string) {
		for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "") {
			var c transducer.Compiler
			if err != nil || c.Add(rule) != nil {
				return
			}
			want := c.Model().Rule(0).String()
			if got := compile(t, want).Rule(0).String(); got != want {
				t.Fatalf("%s reads back as %s", want, got)
			}
		}
	})
}
