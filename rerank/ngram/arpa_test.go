package ngram

import (
	"bytes"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

const smallARPA = `\data\
ngram 1=4
ngram 2=2

\1-grams:
-2	<unk>
-99	<s>	-0.5
-1	</s>
-0.5	é	0.25

\2-grams:
-0.25	<s> é
0	é </s>

\end\
`

func edited(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(smallARPA) }

func TestDialects(t *testing.T) {
	want := binaryOf(must.Get(ReadARPA(strings.NewReader(smallARPA), "lm")))
	for name, arpa := range map[string]string{
		"preamble":      "made by a tool; see \\data\\ below\n\\1-grams:\n" + smallARPA,
		"spaces":        edited("\t", "  ", "\n", " \r\n"),
		"padded counts": edited("ngram 1=", "ngram  1=    ", "\n\n", "\n"),
		"capitals":      edited("<unk>", "<UNK>"),
		"infinity":      edited("-99", "-inf"),
		"rounding":      edited("0\té", "1.2e-07\té"),
		"top back-off":  edited("<s> é", "<s> é\t-1"),
		"repeated word": edited("1=4", "1=5", "-1\t</s>", "-1\t</s>\n-7\te\u0301"),
	} {
		if m, err := ReadARPA(strings.NewReader(arpa), "lm"); err != nil || !bytes.Equal(binaryOf(m), want) {
			t.Errorf("%s: the model differs (error %v)", name, err)
		}
	}
	checkARPA(t, edited("2=2", "2=3", "\n\n\\end", "\n-1\t<s> <s>\n\\end")) // as IRSTLM lists it
}

func TestMissingUnknown(t *testing.T) {
	m := must.Get(ReadARPA(strings.NewReader(edited("1=4", "1=3", "-2\t<unk>\n", "")), "lm"))
	if score, unknown := m.ScoreSentence([]string{"x"}); score != -101.5 || unknown != 1 || len(m.Warnings()) != 1 {
		t.Errorf("got %v, %d unknown, warnings %q", score, unknown, m.Warnings())
	}
}

func TestBadARPA(t *testing.T) {
	for want, arpa := range map[string]string{
		`lm:1: found the end of the file, want \data\`:          "some text",
		`lm:1: found IRSTLM's iARPA format`:                     "iARPA\n" + smallARPA,
		`lm:3: found "ngram 3=2", want ngram 2=COUNT`:           edited("2=2", "3=2"),
		`lm:3: found "ngram 2=99999999999", want at most`:       edited("2=2", "2=99999999999"),
		`lm:15: found 2 2-grams, want the 2000000000 that`:      edited("2=2", "2=2000000000"),
		`lm:11: found "\3-grams:", want \2-grams:`:              edited(`\2-`, `\3-`),
		`lm:8: found "0.5", want a log10 probability`:           edited("-1\t", "0.5\t"),
		`lm:8: found "NaN", want a log10 probability`:           edited("-1\t", "NaN\t"),
		`lm:9: found "0,25" after a 1-gram, want a back-off`:    edited("\t0.25", "\t0,25"),
		`lm:12: found "-0.25 <s>", want a log probability, a 2`: edited("\t<s> é", " <s>"),
		`lm:12: found the word "b", want one that is among`:     edited("<s> é", "<s> b"),
		`lm:11: found no </s> among the 1-grams`:                edited("</s>", "end"),
		`lm:14: found the end of the file, want \end\`:          edited("\\end\\\n", ""),
		`lm:16: found "\data\", want nothing after \end\`:       smallARPA + smallARPA,
	} {
		if _, err := ReadARPA(strings.NewReader(arpa), "lm"); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzReadARPA(f *testing.F) {
	f.Add(smallARPA)
	f.Add(edited("é", "␛32␛", "<unk>", "<UNK>"))
	f.Add(edited("2=2", "2=2\nngram 3=1", `\end`, "\\3-grams:\n-1 é é é\n\\end"))
	f.Fuzz(func(t *testing.T, arpa string) {
		m, err := ReadARPA(strings.NewReader(arpa), "lm")
		if err != nil {
			return
		}
		checkTrie(t, must.Get(fromFile(must.Get(binaryFormat.Parse(binaryOf(m))))))
		if again := must.Get(ReadARPA(strings.NewReader(arpaOf(m)), "lm")); again.NumGrams() != m.NumGrams() {
			t.Errorf("%d n-grams came back as %d", m.NumGrams(), again.NumGrams())
		}
	})
}
