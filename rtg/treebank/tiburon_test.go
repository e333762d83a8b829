package treebank

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
)

const tiburonTrees = `% the best trees

S(NP(rain) VP("fell" -LRB-)) # 0.400000
0

  A ( C# "New York" """ "50&#37;" ) % a comment
alone
S(NP(rain)
S(a) b
`

func TestTiburonTrees(t *testing.T) {
	var got strings.Builder
	for s, err := range must.Get(NewReader(strings.NewReader(tiburonTrees), "in", "tiburon")).Sentences() {
		if must.Succeed(t, err); s.Err != nil {
			cause, _, _ := strings.Cut(s.Err.Error(), ",")
			got.WriteString(cause + "\n")
		} else {
			got.Write(appendTiburon(nil, s.Forest.Best()))
		}
	}
	want := "S(NP(rain) VP(fell \"(\"))\n0\n0\nA(\"C#\" New\u00a0York \"\"\" \"50&#37;\")\nalone\n" +
		"in:8: found the end of the line\nin:9: found \"b\" after the tree\n"
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
}

func TestTiburonTreesAreToldFromText(t *testing.T) {
	for line, want := range map[string]bool{
		"S(NP(rain) falls)": true, `"S"(a) # 1E-7`: true,
		"see (a)": false, "item(s) are sold": false, "f(x) = g(x)": false, "(S a)": false, "rain": false, "f()": false,
	} {
		if looksLikeTiburonTree(line) != want {
			t.Errorf("%s: want %v", line, want)
		}
	}
}

func wantTiburonTreeBack(t *testing.T, want *tree.Tree) {
	t.Helper()
	line := string(appendTiburon(nil, want))
	f, err := parseTiburon(strings.TrimSuffix(line, "\n"))
	if err != nil || !reflect.DeepEqual(f.Best(), want.Forest().Best()) {
		t.Fatalf("%q is not read back; error %v", line, err)
	}
}

func TestRandomTiburonTreesSurviveWriting(t *testing.T) {
	parts := []string{"a", "NP", "0", "é", `"`, "%", "#", "#1", "@2", "->", "(", ")", ".", ":", "&#37;", "*e*"}
	dice := rand.New(rand.NewPCG(3, 4))
	var grow func(depth int) *tree.Tree
	grow = func(depth int) *tree.Tree {
		var label string
		for range 1 + dice.IntN(2) {
			label += parts[dice.IntN(len(parts))]
		}
		if dice.IntN(4) < depth {
			return tree.NewWord(label)
		}
		node := tree.NewNode(label)
		for range 1 + dice.IntN(3) {
			node.Children = append(node.Children, grow(depth+1))
		}
		return node
	}
	for range 1000 {
		wantTiburonTreeBack(t, grow(1))
	}
}

func FuzzTiburonTree(f *testing.F) {
	for line := range strings.SplitSeq(tiburonTrees, "\n") {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, text string) {
		reader, err := NewReader(strings.NewReader(text), "in", "tiburon")
		if err != nil {
			return
		}
		for s, err := range reader.Sentences() {
			if err != nil || s.Forest.Empty() {
				continue
			}
			words := strings.Join(s.Words(), " ")
			if Unescape(words) == words { // an escape within an escape is undone on each reading
				wantTiburonTreeBack(t, s.Forest.Best())
			}
		}
	})
}
