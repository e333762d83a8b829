package extract

import (
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// span is a half-open range of the items of a [flat].
type span struct{ from, to int32 }

// flat is a tree in preorder, or a row of words. Either way, what a frontier
// replaces is a span of items, so strings and trees share one extractor.
type flat struct {
	items  []transducer.Item
	end    []int32 // per item, one past its subtree
	added  []bool  // per item, whether binarisation made it
	before []int32 // per item and one more, how many words precede it
	words  []int32 // per word, its item
}

func (f *flat) reset() {
	*f = flat{f.items[:0], f.end[:0], f.added[:0], append(f.before[:0], 0), f.words[:0]}
}

func (f *flat) setTree(t *tree.Tree) {
	f.reset()
	f.addTree(t)
}

// setString takes the words of t, with their factors, or else the given words.
func (f *flat) setString(t *tree.Tree, words []string) {
	f.reset()
	if t == nil {
		for _, form := range words {
			f.add(transducer.Item{Kind: transducer.Word, Label: form}, false)
		}
	}
	for _, leaf := range t.Leaves() {
		f.add(transducer.Item{Kind: transducer.Word, Label: leaf.Label, Factors: leaf.Factors}, false)
	}
}

func (f *flat) addTree(t *tree.Tree) {
	if t.Word {
		f.add(transducer.Item{Kind: transducer.Word, Label: t.Label, Factors: t.Factors}, false)
		return
	}
	at := len(f.items)
	f.add(transducer.Item{Label: t.Label, Arity: len(t.Children), Role: t.Role}, t.Added)
	for _, child := range t.Children {
		f.addTree(child)
	}
	f.end[at] = f.size()
}

func (f *flat) add(it transducer.Item, added bool) {
	if it.Kind == transducer.Word {
		f.words = append(f.words, f.size())
	}
	f.items = append(f.items, it)
	f.end = append(f.end, f.size())
	f.added = append(f.added, added)
	f.before = append(f.before, int32(len(f.words)))
}

func (f *flat) size() int32         { return int32(len(f.items)) }
func (f *flat) isWord(i int32) bool { return f.items[i].Kind == transducer.Word }

func (f *flat) hasFactors() bool {
	return slices.ContainsFunc(f.words, func(i int32) bool { return len(f.items[i].Factors) > 0 })
}

// States says what names the state of a rule that has target trees.
type States uint8

// The ways to name states.
const (
	NoStates    States = iota // any rule of the right rank fills a frontier
	LabelStates               // the labels of the components' roots
	RoleStates                // their roles, such as dependency relations
)

// state returns the state of a rule whose components are the given subtrees.
func (f *flat) state(how States, components ...span) transducer.State {
	if how == NoStates {
		return transducer.State{Rank: len(components)}
	}
	names := make([]string, 0, transducer.MaxRank)
	for _, c := range components {
		name := f.items[c.from].Label
		if how == RoleStates {
			name = f.items[c.from].Role
		}
		if name == "" || f.isWord(c.from) {
			name = "_" // an empty name would accept anything
		}
		names = append(names, name)
	}
	return transducer.State{Name: strings.Join(names, "+"), Rank: len(components)}
}

// zeroed returns n zero values, in the room of s if they fit.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
