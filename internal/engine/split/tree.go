package split

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// Tree is a parsed side of a pair, from which segments take their trees.
type Tree struct {
	whole *tree.Tree
	words tree.Dependencies
}

// NewTree prepares a tree that is not empty.
func NewTree(t *tree.Tree) *Tree { return &Tree{t, t.Dependencies()} }

// Side returns the words and their heads.
func (t *Tree) Side() (s Side) {
	for _, d := range t.words {
		s.Words, s.Heads = append(s.Words, d.Word.Label), append(s.Heads, d.Head)
	}
	return s
}

// Of returns the tree of some of the words. In a dependency tree, a word whose head
// is left out becomes a root. A phrase tree keeps the phrases that have any words left.
func (t *Tree) Of(span Span) (*tree.Tree, error) {
	if !hasHeads(t.whole) {
		position := 0
		return prune(t.whole, span, &position), nil
	}
	root := t.words[slices.IndexFunc(t.words, func(d tree.Dependency) bool { return d.Head < 0 })]
	words := slices.Clone(t.words[span.From:span.To])
	for i := range words {
		words[i].Head -= span.From
		if words[i].Head < 0 || words[i].Head >= len(words) {
			words[i].Head, words[i].Relation = -1, root.Relation
		}
	}
	return words.Tree()
}

func hasHeads(t *tree.Tree) bool {
	return t.Role == tree.HeadRole || slices.ContainsFunc(t.Children, hasHeads)
}

// prune returns what is left of t without the words outside a span, or nil. The
// position is that of t's first word, and is moved past its last.
func prune(t *tree.Tree, span Span, position *int) *tree.Tree {
	if t.Word {
		*position++
		if span.has(int32(*position - 1)) {
			return t
		}
		return nil
	}
	pruned := &tree.Tree{Symbol: t.Symbol}
	for _, child := range t.Children {
		if left := prune(child, span, position); left != nil {
			pruned.Children = append(pruned.Children, left)
		}
	}
	switch {
	case len(pruned.Children) == 0:
		return nil
	case len(pruned.Children) == 1 && len(t.Children) > 1 && pruned.Children[0].Label == t.Label && !pruned.Children[0].Word:
		return pruned.Children[0] // the pruning alone would have made this chain
	}
	return pruned
}
