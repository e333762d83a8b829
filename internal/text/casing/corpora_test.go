package casing

import (
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func readCorpus(t *testing.T, path string) (sentences []Sentence) {
	in, err := textio.Open(corpora.Path(t, path), "")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = in.Close() }()
	reader, err := treebank.NewReader(in, path, "")
	if err != nil {
		t.Fatal(err)
	}
	for s, err := range reader.Sentences() {
		if err != nil || s.Err != nil {
			t.Fatal(err, s.Err)
		}
		sentences = append(sentences, FromTree(s.Forest.Best()))
	}
	return sentences
}

func TestLowerEqualsReference(t *testing.T) {
	want := readCorpus(t, "reference/atis/train.ref.gz")
	for i, s := range readCorpus(t, "corpora/atis-en-tr/train.tr.conllu.gz") {
		if got := Common.lowerAll(s.Words); !slices.Equal(got, want[i].Words) {
			t.Errorf("sentence %d: got %q, want %q", i, got, want[i].Words)
		}
	}
}

// TestHeldOutText restores the last 150 sentences of each PUD treebank from the
// first 700.
func TestHeldOutText(t *testing.T) {
	for _, language := range []string{"cs", "de", "en"} {
		sentences := readCorpus(t, "corpora/pud/"+language+".conllu.gz")
		m, err := Learn(stream(sentences[:700]))
		if err != nil {
			t.Fatal(err)
		}
		heldOut := sentences[len(sentences)-150:]
		words, recased, detokenized := 0, 0, 0
		for _, s := range heldOut {
			var text strings.Builder
			for i, word := range m.Recase(Sentence{Words: Common.lowerAll(s.Words), Tags: s.Tags}, nil) {
				if words++; word == s.Words[i] {
					recased++
				}
				if text.WriteString(s.Words[i]); !s.Glued[i] {
					text.WriteByte(' ')
				}
			}
			if m.Detokenize(s.Words) == strings.TrimSpace(text.String()) {
				detokenized++
			}
		}
		t.Logf("%s: %d of %d words recased, %d of %d sentences detokenised", language, recased, words, detokenized, len(heldOut))
		if 10*recased < 9*words || 10*detokenized < 8*len(heldOut) {
			t.Errorf("%s: too few are right", language)
		}
	}
}
