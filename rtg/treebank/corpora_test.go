package treebank_test

import (
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func corpusText(tb testing.TB, path string) string {
	tb.Helper()
	in, err := textio.Open(corpora.Path(tb, path), "")
	must.Succeed(tb, err)
	var text strings.Builder
	for in.Next() {
		text.WriteString(in.Text() + "\n")
	}
	must.Succeed(tb, in.Err())
	must.Succeed(tb, in.Close())
	return text.String()
}

func TestAtisTreesEqualTheReference(t *testing.T) {
	for _, part := range []string{"test", "dev", "train"} {
		sentences := readSound(t, corpusText(t, "corpora/atis-en-tr/"+part+".en.conllu.gz"), "")
		for i := range sentences {
			sentences[i].Forest = sentences[i].Forest.MapWords(func(w *tree.Symbol, _ int) { w.Label = strings.ToLower(w.Label) })
		}
		sameLines(t, write(t, "penn", sentences...), corpusText(t, "reference/atis/"+part+".trees.gz"))
	}
}

// wordLines keeps the lines of a CoNLL-U text that are words of its trees.
func wordLines(conllu string) string {
	var out strings.Builder
	for line := range strings.Lines(conllu) {
		if id, _, _ := strings.Cut(line, "\t"); !strings.ContainsAny(id, "#-.") {
			out.WriteString(line)
		}
	}
	return out.String()
}

func TestTreebanksSurviveLiftingAndLowering(t *testing.T) {
	for _, path := range []string{"pud/cs.conllu.gz", "pud/de.conllu.gz", "cdt-da-en/dev.da.conllu.gz"} {
		text := corpusText(t, "corpora/"+path)
		sameLines(t, wordLines(write(t, "conllu", readSound(t, text, "")...)), textio.Untoken(wordLines(text)))
	}
}

func TestEgretForestsCoverTheirSentences(t *testing.T) {
	forests := readSound(t, corpusText(t, "corpora/enja/test.en.forests.gz"), "")
	trees := readSound(t, corpusText(t, "corpora/enja/test.en.trees.gz"), "")
	sameLines(t, write(t, "text", forests...), write(t, "text", trees...))
}

// The counts are those that the corpus's own notes give.
func TestTreexCounts(t *testing.T) {
	var text string
	for _, n := range "123" {
		text += corpusText(t, "corpora/czeng-treex/f0000"+string(n)+".treex.gz")
	}
	for format, want := range map[string][3]int{"treex:cs:a": {619, 8525, 10868}, "treex:en:t": {619, 5833, 6563}} {
		var got [3]int
		for _, s := range readSound(t, text, format) {
			got = [3]int{got[0] + 1, got[1] + len(s.Words()), got[2] + len(s.Links)}
		}
		if got != want {
			t.Errorf("%s has %v sentences, words and links, want %v", format, got, want)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for name, path := range map[string]string{
		"penn": "reference/atis/train.trees.gz", "conllu": "corpora/atis-en-tr/train.en.conllu.gz",
		"egret": "reference/enja/test.forests.gz", "text": "reference/atis/train.ref.gz", "treex:cs:t": "corpora/czeng-treex/f00001.treex.gz",
	} {
		b.Run(name, func(b *testing.B) {
			text := corpusText(b, path)
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				r, err := treebank.NewReader(strings.NewReader(text), name, name)
				must.Succeed(b, err)
				for _, err := range r.Sentences() {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
