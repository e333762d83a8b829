package parser_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/text/parser"
)

func TestNewSentencesGetTheTreesThatTheReaderGives(t *testing.T) {
	var group sync.WaitGroup
	crossing := 0
	for s, err := range read(toyTreebank(2, 40)) {
		must.Succeed(t, err)
		want := s.Forest.MapWords(func(word *tree.Symbol, _ int) { word.Factors = word.Factors[:tree.Relation] }).Best()
		if slices.Contains(s.Words(), "too") {
			crossing++
		}
		group.Go(func() {
			if diff := cmp.Diff(want, must.Get(toyParser().Parse(s.Words())).Best()); diff != "" {
				t.Errorf("%s:\n%s", s.Words(), diff)
			}
		})
	}
	if group.Wait(); crossing == 0 {
		t.Error("no arcs crossed")
	}
}

func TestTheKBestOfSeveralSentencesAreTheBestSums(t *testing.T) {
	first, second := strings.Fields("cat The winked"), strings.Fields("at dogs too .")
	var want []float64
	firsts, seconds := must.Get(toyParser().KBest(100, first)), must.Get(toyParser().KBest(100, second))
	if len(firsts) != 9 || len(seconds) != 64 { // n^(n-1) trees have one root
		t.Fatalf("got %d and %d parses", len(firsts), len(seconds))
	}
	for _, a := range firsts {
		for _, b := range seconds {
			want = append(want, a.Score+b.Score)
		}
	}
	slices.Sort(want)
	slices.Reverse(want)
	for i, parse := range must.Get(toyParser().KBest(50, first, nil, second)) {
		if parse.Score != want[i] || roots(parse.Words) != 1 {
			t.Fatalf("parse %d has score %v and %d roots, want %v and 1", i, parse.Score, roots(parse.Words), want[i])
		}
	}
}

func roots(words tree.Dependencies) (n int) {
	for _, w := range words {
		if w.Head < 0 {
			n++
		}
	}
	return n
}

// unpack returns the score of each tree below a node, by its brackets.
func unpack(f *tree.Forest, n tree.NodeID) map[string]float64 {
	node := f.Node(n)
	if node.Word {
		return map[string]float64{node.Label: 0}
	}
	trees := map[string]float64{}
	for e, end := f.Graph().Edges(n); e < end; e++ {
		partial := map[string]float64{fmt.Sprintf("(%s/%s", node.Label, node.Role): f.Score(e)}
		for _, child := range f.Graph().Tails(e) {
			longer := map[string]float64{}
			for right, more := range unpack(f, child) {
				for left, score := range partial {
					longer[left+" "+right] = score + more
				}
			}
			partial = longer
		}
		for brackets, score := range partial {
			trees[brackets+")"] = score
		}
	}
	return trees
}

func TestTheForestHoldsEachParseWithItsScore(t *testing.T) {
	for _, sentence := range []string{"The cow looked at the dogs too .", "dogs at winked The ."} {
		words := strings.Fields(sentence)
		parses, forest := must.Get(toyParser().KBest(25, words)), must.Get(toyParser().Forest(25, words))
		packed := unpack(forest, forest.Root())
		for i, parse := range parses {
			alone := must.Get(parse.Words.Forest())
			for brackets := range unpack(alone, alone.Root()) {
				if score, found := packed[brackets]; !found || math.Abs(score-(parse.Score-parses[0].Score)) > 1e-6 {
					t.Errorf("parse %d, %s, scores %v; in the forest: %v, %v", i, brackets, parse.Score-parses[0].Score, found, score)
				}
			}
		}
		if diff := cmp.Diff(must.Get(toyParser().Parse(words)).Best(), forest.Best()); diff != "" {
			t.Error(diff)
		}
	}
}

func TestLongSentencesAndWordsAreParsed(t *testing.T) {
	words := append(slices.Repeat(strings.Fields("The cow looked at the dogs ."), 90), strings.Repeat("é", 1<<19))
	for _, parse := range must.Get(toyParser().KBest(2, words)) {
		var got []string
		for _, leaf := range must.Get(parse.Words.Tree()).Leaves() {
			got = append(got, leaf.Label)
		}
		if !slices.Equal(got, words) || roots(parse.Words) != 1 {
			t.Errorf("got %d words and %d roots", len(got), roots(parse.Words))
		}
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	for _, c := range []struct {
		k     int
		words []string
		want  string
	}{
		{0, []string{"a"}, "want at least 1"},
		{1, []string{"a", ""}, "empty word"},
		{1, slices.Repeat([]string{"a"}, 10_001), "found 10001 words"},
		{math.MaxInt, []string{"a", "b"}, "want at most 50000"},
	} {
		if _, err := toyParser().KBest(c.k, c.words); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if !must.Get(toyParser().Forest(3, parser.Forms(toyParser().Split(" "))...)).Empty() {
		t.Error("no words gave a tree")
	}
}
