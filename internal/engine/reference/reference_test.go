package reference_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func read(text string, o reference.Options) (sentences [][]string, err error) {
	in, err := textio.NewReader(strings.NewReader(text), "in")
	if err != nil {
		return nil, err
	}
	err = reference.EachOf(in, o, func(words []string) { sentences = append(sentences, words) })
	return sentences, err
}

func written(tb testing.TB, format string, sentences [][]string) string {
	tb.Helper()
	var out strings.Builder
	w, err := treebank.NewWriter(&out, format)
	must.Succeed(tb, err)
	for _, words := range sentences {
		var s treebank.Sentence
		if len(words) > 0 {
			root := tree.NewNode("S")
			for _, word := range words {
				root.Children = append(root.Children, tree.NewNode("N", tree.NewWord(word)))
			}
			s.Forest = root.Forest()
		}
		must.Succeed(tb, w.Write(s))
	}
	return out.String()
}

func TestEveryFormatGivesTheSameWords(t *testing.T) {
	word := rapid.SampledFrom([]string{"a", "Ç", "(", ")", "#", "|", "&apos;", "<s>", "10\u00a0000", "1", "_"})
	rapid.Check(t, func(r *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(word, 0, 4), 1, 4).Draw(r, "sentences")
		for _, format := range []string{"text", "penn", "conllu", "conllu:ud", "factored:form,tag"} {
			text := written(t, format, want)
			if got, err := read(text, reference.Options{Format: format}); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
				r.Fatalf("%s\nis read as %q, %v", text, got, err)
			}
		}
	})
}

// FuzzEach checks that whatever is read is words, which text can hold.
func FuzzEach(f *testing.F) {
	for _, seed := range []string{"A b\n\nc", "(S (N a))", "1\ta\t_\t_\t_\t_\t0\troot", "<seg>a</seg>", "a|b c|d"} {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, lowercase bool) {
		sentences, _ := read(text, reference.Options{Lowercase: lowercase})
		for _, words := range sentences {
			if again := textio.Fields(strings.Join(words, " ")); !slices.Equal(again, words) {
				t.Fatalf("the words %q are read again as %q", words, again)
			}
		}
	})
}
