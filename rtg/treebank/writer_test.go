package treebank_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

var writable = []string{"penn", "conllu", "conllu:ud", "egret", "rtg", "text", "factored"}

var (
	awkwardWords = rapid.SampledFrom([]string{
		"a", "x0", "|||", "(", ":-)", `"`, `a"b`, "[NP]", "<s>", "@", "#", "%", "&#37;", "&#38;", "&amp;", "_", "q0", "->", "=>",
		"NP[0,0]", "10\u00a0000", "\u3000", "sentence", ":",
	})
	awkwardLabels = rapid.SampledFrom([]string{"NP", "NP", "NP'", "''", "-LRB-", "#", "q1", "$", "A|B"})
)

func drawTree(t *rapid.T, depth int) *tree.Tree {
	node := tree.NewNode(awkwardLabels.Draw(t, "label"))
	node.Role = rapid.SampledFrom([]string{"", tree.HeadRole, "obj", "root", "obj↑root"}).Draw(t, "role")
	for range rapid.IntRange(1, 3).Draw(t, "children") {
		if depth == 0 || rapid.Bool().Draw(t, "word") {
			node.Children = append(node.Children, tree.NewWord(awkwardWords.Draw(t, "form")))
		} else {
			node.Children = append(node.Children, drawTree(t, depth-1))
		}
	}
	return node
}

func TestWrittenSentencesAreReadBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		sentences := make([]treebank.Sentence, rapid.IntRange(1, 4).Draw(r, "sentences"))
		for i := range sentences {
			if sentences[i].Forest = new(tree.Forest); rapid.IntRange(0, 3).Draw(r, "filled") > 0 {
				sentences[i].Forest = drawTree(r, 3).Forest()
			}
		}
		for _, format := range writable {
			text := write(t, format, sentences...)
			back := readSound(t, text, format)
			kept := "text"
			if slices.Contains([]string{"penn", "egret", "rtg"}, format) {
				kept = "penn"
			}
			if got, want := write(t, kept, back...), write(t, kept, sentences...); got != want {
				r.Fatalf("%s\nis read as\n%s\nwant\n%s", text, got, want)
			}
			if format == "conllu:ud" && strings.Count(text, "\t0\troot\t") != strings.Count(text, "\n1\t") {
				r.Fatalf("want one root a sentence in\n%s", text)
			}
		}
	})
}

func TestEgretKeepsTheBestTreeOfAGrammar(t *testing.T) {
	// The edge to A weighs more, but the tree through B does.
	sentences := readSound(t, "q\nq -> S(a) # 0.9\nq -> S(b) # 0.1\na -> A(w) # 0.01\nb -> B(w)\n", "")
	sameLines(t, write(t, "penn", readSound(t, write(t, "egret", sentences...), "")...), "(S (B w))\n")
}

func TestUnwritableSentenceKeepsItsPlace(t *testing.T) {
	var out strings.Builder
	w, err := treebank.NewWriter(&out, "egret")
	must.Succeed(t, err)
	if err := w.Write(readSound(t, "q\nq -> S(a)\nq -> S(a b)\n", "")[0]); !errors.Is(err, treebank.ErrUnwritable) {
		t.Errorf("got %v, want ErrUnwritable", err)
	}
	sameLines(t, out.String(), "sentence 1 :\n\n\n\n")
}

// FuzzReader gives any text to every reader, and what they read to every writer.
func FuzzReader(f *testing.F) {
	formats := []string{"", "penn", "conllu", "egret", "rtg", "text", "factored", "treex:cs:a", "treex:cs:t", "penn:numbered", "text:sgml", "conllu:words"}
	for _, c := range readerCases {
		if len(c.text) < 1000 {
			f.Add(c.text, uint8(0))
		}
	}
	for _, c := range guessCases {
		f.Add(c.text, uint8(0))
	}
	f.Add(universalSample, uint8(0))
	for i := range formats {
		f.Add(treexSample, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, format uint8) {
		sentences, _ := read(text, formats[int(format)%len(formats)])
		for i, s := range sentences {
			if !s.Forest.Graph().Topological() || s.Err != nil && !s.Forest.Empty() || i > 0 && s.Line < sentences[i-1].Line {
				t.Fatalf("sentence %d is malformed: %+v", i, s)
			}
			for _, name := range writable {
				w, err := treebank.NewWriter(io.Discard, name)
				must.Succeed(t, err)
				if err := w.Write(s); !errors.Is(err, treebank.ErrUnwritable) {
					must.Succeed(t, err)
				}
			}
		}
		for _, name := range []string{"penn", "conllu", "conllu:ud", "text"} {
			written := write(t, name, sentences...)
			if back, err := read(written, name); len(back) != len(sentences) || err != nil {
				t.Fatalf("%d sentences are read back from %q as %d, %v", len(sentences), written, len(back), err)
			}
		}
	})
}
