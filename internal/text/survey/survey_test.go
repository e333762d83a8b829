package survey_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/text/survey"
)

func TestHabits(t *testing.T) {
	for text, want := range map[string]string{
		"It rains, he said.\nDoes it?":    "raw",
		"Mr. Li left .\nDid he , Ann ?":   "tokenised",
		"flights at 5 p.m.\nto a\nto b":   "",
		"今天下雨了。\n我们回家吧。":                  "unspaced",
		"我爱你\n你好吗":                        "unspaced",
		"今天 下雨 了\n我们 回家":                  "",
		"コンピューター を 使う":                    "",
		"วันนี้ฝนตกหนักมาก":               "unspaced",
		"the word 不可思議 is rare\nit is so": "",
		`a <n translation="x">b</n>`:      "markup",
		"a<b>c</b>":                       "markup",
		"a <unk> b < c > d":               "",
	} {
		var habits survey.Text
		for line := range strings.Lines(text) {
			habits.Add(1, strings.Fields(line))
		}
		got := ""
		for name, holds := range map[string]bool{
			"raw": habits.Raw(), "tokenised": habits.Tokenised(), "unspaced": habits.Unspaced(), "markup": habits.Markup("") != nil,
		} {
			if holds {
				got += name
			}
		}
		if got != want {
			t.Errorf("%q is %q, want %q", text, got, want)
		}
	}
}

func TestInputDrawsOneWarning(t *testing.T) {
	const tokenised = "the cat eats . , etc. 今天 下雨"
	for _, c := range []struct{ vocabulary, text, want string }{
		{tokenised, "the cat eats .\nthe dog eats etc.\nThe cat\nthe cat", ""},
		{tokenised, "the cat eats.\nthe cat, etc.", "untokenised"},
		{tokenised, strings.Repeat("the cat\n", 100) + "the cat eats.", ""},
		{tokenised, strings.Repeat("the cat\n", 100) + strings.Repeat("the cat eats.\n", 20), "untokenised"},
		{"the cat eats.", "the cat eats .", "corpus was not"},
		{tokenised, "今天下雨了吗", "without spaces"},
		{tokenised, "the <b>cat</b>", "markup"},
		{"the <b> </b> cat", "the <b> cat </b>", ""},
		{tokenised, "the ca@@ t", "subword"},
		{tokenised, strings.Repeat("The cat\n", 5), "lower case"},
	} {
		in := survey.NewInput(func(word string) bool { return slices.Contains(strings.Fields(c.vocabulary), word) })
		var warnings []string
		for line := range strings.Lines(c.text) {
			if warning := in.Add(strings.Fields(line)); warning != nil {
				warnings = append(warnings, warning.Error())
			}
		}
		if len(warnings) != min(len(c.want), 1) || !strings.Contains(fmt.Sprint(warnings), c.want) {
			t.Errorf("%.60q draws %q, want %q", c.text, warnings, c.want)
		}
	}
}

func TestSlip(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want int
	}{
		{"s1 s2 s3", "s1 s2 s3", -1},
		{"en-01 en-02", "de-1 de-2", -1},
		{"en-01 en-02 en-03", "de-01 de-03 de-04", 1},
		{"a b c", "a c b", 1},
		{"a b c", "x y z", -1},
		{"0 1 2", "1 2 3", -1},
		{"doc7-1 doc7-2", "1 2", -1},
	} {
		got, found := survey.Slip(strings.Fields(c.a), strings.Fields(c.b))
		if !found {
			got = -1
		}
		if got != c.want {
			t.Errorf("%s and %s slip at %d, want %d", c.a, c.b, got, c.want)
		}
	}
}
