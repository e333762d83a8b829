package heads

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// Sentence is a whole forest as one dependency tree. Words go by their positions.
type Sentence struct {
	Words []Word
	Roots []int
}

// Word is a word of a [Sentence].
type Word struct {
	// Form is the word itself, Tag its preterminal, and Phrase the highest node
	// that it heads.
	Form, Tag, Phrase *tree.Node
	// Head is -1 for a root.
	Head int
	// Dependents holds those on each side, the nearest first.
	Dependents [2][]int
}

// NewSentence reads a forest that is not empty, and reports whether each of its
// words heads a [Frame].
func NewSentence(f *tree.Forest) (*Sentence, bool) {
	top := f.Root()
	s := &Sentence{Words: make([]Word, f.Node(top).To)}
	if f.Node(top).Added {
		top = f.Graph().Tails(bestEdge(f, top))[0]
	}
	roots := []tree.NodeID{top}
	if f.Node(top).Label == "ROOT" {
		roots, _ = expand(f, nil, top)
	}
	for _, n := range roots {
		root, ok := s.add(f, n, -1)
		if !ok {
			return nil, false
		}
		s.Roots = append(s.Roots, root)
	}
	return s, !slices.ContainsFunc(s.Words, func(w Word) bool { return w.Form == nil })
}

func (s *Sentence) add(f *tree.Forest, n tree.NodeID, head int) (position int, ok bool) {
	frame, ok := Of(f, n)
	if !ok {
		return 0, false
	}
	position = int(f.Node(frame.Word).From)
	w := &s.Words[position]
	*w = Word{Form: f.Node(frame.Word), Tag: f.Node(frame.Preterminal), Phrase: f.Node(n), Head: head}
	for side, dependents := range frame.Dependents {
		for _, d := range dependents {
			dependent, ok := s.add(f, d, position)
			if !ok {
				return 0, false
			}
			w.Dependents[side] = append(w.Dependents[side], dependent)
		}
	}
	return position, true
}

// Covers reports whether word i is word top or lies below it.
func (s *Sentence) Covers(top, i int) bool {
	phrase := s.Words[top].Phrase
	return int(phrase.From) <= i && i < int(phrase.To)
}
