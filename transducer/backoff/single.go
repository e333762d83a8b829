package backoff

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

// This file holds what the steps that take one word at a time have in common:
// word, lemma and keep.

// What such an edge does is its first argument.
const (
	translateWord = iota // use the group
	guessWord            // use the group, which is that of a similar word
	copyWord             // copy the input word that the second argument names
	keepPhrase           // keep the input edge that the second argument names
)

// eachWord calls visit for each word that is an only child of the site's node.
func eachWord(s *transducer.Site, visit func(word tree.NodeID, parse float64)) {
	if !open(s) {
		return
	}
	input := s.Input()
	for e, end := input.Graph().Edges(s.Node()); e < end; e++ {
		if isPreterminal(input, e) {
			visit(input.Graph().Tails(e)[0], input.Score(e))
		}
	}
}

func isPreterminal(input *tree.Forest, e rtg.EdgeID) bool {
	children := input.Graph().Tails(e)
	return len(children) == 1 && input.Node(children[0]).Word
}

// proposeEntry adds an edge for an entry of a lexicon, and reports whether
// there is one.
func proposeEntry(s *transducer.Site, table, text string, parse float64, how int32) bool {
	group := find(s, table, tables.WordKey(text))
	if group != forest.NoGroup {
		s.Add(group, parse, nil, how)
	}
	return group != forest.NoGroup
}

// proposePhrases keeps each input edge that is no preterminal's, with its
// children translated independently. A word that stands beside other children is
// looked up in the lexicon, and failing that is copied if mayCopy is set.
func proposePhrases(s *transducer.Site, mayCopy bool) {
	input := s.Input()
	translate := func(child tree.NodeID) (rtg.NodeID, bool) {
		if !input.Node(child).Word {
			return s.Need(child, transducer.Start)
		}
		return s.Part(1, func(part *transducer.Site) {
			if !proposeEntry(part, tables.Word, input.Node(child).Label, 0, translateWord) && mayCopy {
				part.Add(forest.NoGroup, 0, nil, copyWord, int32(child))
			}
		})
	}
edges:
	for e, end := input.Graph().Edges(s.Node()); e < end; e++ {
		if isPreterminal(input, e) {
			continue
		}
		var tails []rtg.NodeID
		for _, child := range input.Graph().Tails(e) {
			tail, ok := translate(child)
			if !ok {
				continue edges
			}
			tails = append(tails, tail)
		}
		group, _ := findOrder(s, e)
		s.Add(group, input.Score(e), tails, keepPhrase, int32(e))
	}
}

// singleRules makes the rules of an edge. An entry of the lexicon counts
// towards the given feature.
func singleRules(m *transducer.Maker, entryFeature string) {
	input := m.Forest().Input()
	switch args := m.Forest().Args(m.Edge()); args[0] {
	case translateWord:
		if !copyIfSilent(m) {
			m.UseGroup()
		}
		m.Charge(once(entryFeature))
	case guessWord:
		m.UseGroup()
		m.Charge(once(stemFeature))
	case copyWord:
		m.Add(transducer.NoRule, copyOf(m, tree.NodeID(args[1])))
		m.Charge(once(keepFeature))
	case keepPhrase:
		addPhrase(m, phrase(input, m.Node(), rtg.EdgeID(args[1]), learnedLabels(m)))
		m.Charge(once(phraseFeature))
	}
}

// copyOf returns a target that copies a word, and its preterminal if the edge's
// node is one.
func copyOf(m *transducer.Maker, n tree.NodeID) [][]transducer.Item {
	input := m.Forest().Input()
	word, node := input.Node(n), input.Node(m.Node())
	items := []transducer.Item{{Kind: transducer.Node, Arity: 1}, copied(&word.Symbol)}
	if node.Added || node.To-node.From > 1 {
		items = items[1:]
	} else {
		items[0].Label, _ = learnedLabels(m)(&node.Symbol)
	}
	return [][]transducer.Item{items}
}

// copied returns an input word as a target word. It loses the factors deps and
// misc, whose word numbers and spacing hold only in the source sentence.
func copied(word *tree.Symbol) transducer.Item {
	factors := word.Factors
	if len(factors) >= int(tree.Deps) {
		factors = factors[:tree.Deps-1].With(tree.Relation, factors.Get(tree.Relation)) // With drops unset ones at the end
	}
	return transducer.Item{Kind: transducer.Word, Label: word.Label, Factors: factors}
}
