package split

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
)

func TestCutsFollowSentenceEndsAndLinks(t *testing.T) {
	for _, c := range []struct {
		source, target, links string
		want                  Segment // the first
	}{
		{"a b . c d e f .", "A B B . C D E .", "0-0 1-1 1-2 2-3 3-4 4-5 5-6 7-7", Segment{Span{0, 3}, Span{0, 4}}},
		{"a b c d e f g h", "A B F E D C G H", "0-0 1-1 2-5 3-4 4-3 5-2 6-6 7-7", Segment{Span{0, 2}, Span{0, 2}}},
		{"a b c d e f g h", "A B C D E F", "", Segment{Span{0, 4}, Span{0, 3}}},
	} {
		links, _, err := align.ParseLinks([]byte(c.links))
		got := Pair(Side{Words: strings.Fields(c.source)}, Side{Words: strings.Fields(c.target)}, links, 6)
		if err != nil || len(got) != 2 || got[0] != c.want {
			t.Errorf("%q: got %v, want first %v", c.source, got, c.want)
		}
	}
}

func checkCover(t *testing.T, segments []Segment, n, m, limit int) {
	t.Helper()
	var last Segment
	for _, s := range segments {
		short := max(s.Source.Len(), s.Target.Len()) <= limit || min(s.Source.Len(), s.Target.Len()) == 1
		if s.Source.From != last.Source.To || s.Target.From != last.Target.To || !short {
			t.Fatalf("%v follows %v in a pair of %d and %d words", s, last, n, m)
		}
		last = s
	}
	if last.Source.To != n || last.Target.To != m {
		t.Fatalf("%v ends a pair of %d and %d words", last, n, m)
	}
}

func TestSegmentsCoverAnyPair(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	sentence := func() []string {
		words := make([]string, 1+r.IntN(900))
		for i := range words {
			words[i] = []string{".", ",", "a", "b", "c"}[r.IntN(5)]
		}
		return words
	}
	for range 200 {
		source, target := sentence(), sentence()
		links := make([]align.Link, r.IntN(300))
		for i := range links {
			links[i] = align.Link{Source: r.Int32N(int32(len(source))), Target: r.Int32N(int32(len(target)))}
		}
		limit := 2 + r.IntN(50)
		segments := Pair(Side{Words: source}, Side{Words: target}, links, limit)
		checkCover(t, segments, len(source), len(target), limit)
		if slices.ContainsFunc(segments, func(s Segment) bool { return s.Source.Len() == 0 || s.Target.Len() == 0 }) {
			t.Fatalf("a side is empty in %v", segments)
		}
		checkCover(t, WithoutLinks(source, target, 200), len(source), len(target), 200)
	}
}

func TestSegmentsKeepTheirPartOfATree(t *testing.T) {
	word := func(tag, form string) *tree.Tree { return tree.NewNode(tag, tree.NewWord(form)) }
	phrases := tree.NewNode("S", tree.NewNode("S", word("N", "dogs"), word("V", "bark")), word("C", "and"), tree.NewNode("S", word("N", "cats"), word("V", "mew")))
	if got := must.Get(NewTree(phrases).Of(Span{3, 5})); got.Label != "S" || len(got.Children) != 2 || got.Children[1].Children[0].Label != "mew" {
		t.Errorf("the second clause is %v", got)
	}
	var words tree.Dependencies
	for i, head := range []int{1, -1, 4, 4, 1} {
		words = append(words, tree.Dependency{Word: phrases.Leaves()[i].Symbol, Tag: "X", Head: head, Relation: "dep"})
	}
	got := NewTree(must.Get(NewTree(must.Get(words.Tree())).Of(Span{2, 5}))).Side()
	if !slices.Equal(got.Heads, []int{2, 2, -1}) || got.Words[0] != "and" {
		t.Errorf("the second clause is %v", got)
	}
}
