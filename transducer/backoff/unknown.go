package backoff

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

func init() {
	register("unknown", entry{step: unknown{}, weights: map[string]float64{unknownFeature: -1}})
}

// unknown is Travatar's treatment of what no rule matches. Each input edge keeps
// its inner children in source order or, if it has none, copies its words.
type unknown struct{}

const unknownFeature = "unk"

func (unknown) Features() []string { return []string{unknownFeature} }

// Propose notes the words to copy as the edge's arguments.
func (unknown) Propose(s *transducer.Site) {
	input := s.Input()
edges:
	for e, end := input.Graph().Edges(s.Node()); e < end; e++ {
		var tails []rtg.NodeID
		var words []int32
		for _, child := range input.Graph().Tails(e) {
			if input.Node(child).Word {
				words = append(words, int32(child))
			} else if tail, ok := s.Need(child, transducer.Start); ok {
				tails = append(tails, tail)
			} else {
				continue edges
			}
		}
		if len(tails) > 0 {
			words = nil
		}
		s.Add(forest.NoGroup, input.Score(e), tails, words...)
	}
}

func (unknown) Rules(m *transducer.Maker) {
	f, input := m.Forest(), m.Forest().Input()
	tails, words := f.Graph().Tails(m.Edge()), f.Args(m.Edge())
	var items []transducer.Item
	if node := input.Node(m.Node()); !node.Added {
		items = append(items, transducer.Item{Kind: transducer.Node, Label: node.Label, Role: node.Role, Arity: len(tails) + len(words)})
	}
	for i, t := range tails {
		item := transducer.Item{Kind: transducer.Frontier, Var: i}
		if child := input.Node(f.Node(t).Input); !child.Added {
			item.Role = child.Role
		}
		items = append(items, item)
	}
	for _, w := range words {
		items = append(items, copied(&input.Node(rtg.NodeID(w)).Symbol))
	}
	m.Add(transducer.NoRule, [][]transducer.Item{items}, transducer.Feature{Name: unknownFeature, Value: 1})
}
