package backoff

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() { register("glue", entry{glue{}, []string{tables.Order}, glueWeights}) }

// glue puts translations together where no rule does. It adds no word, and it
// keeps the labels and roles of the source.
//
//   - In the start state, a node's children stand in order or, if two, swap.
//   - In the start state, the components of a discontiguous translation close up.
//   - A named state takes the translations of any state of its rank.
//
// It never makes a discontiguous translation: there would be one for every way
// to cut every string. A rule that wants one in vain just does not apply.
type glue struct{}

const (
	glueFeature    = "glue"
	relabelFeature = "relabel"
)

var glueWeights = map[string]float64{glueFeature: -0.6, relabelFeature: -0.3, tables.OrderFeature: orderWeight, tables.SwapFeature: swapWeight}

func (glue) Features() []string { return features(glueWeights) }

func (glue) Propose(s *transducer.Site) {
	passOn := func(rank int) {
		if tail, ok := s.Need(s.Node(), transducer.State{Rank: rank}); ok {
			s.Add(forest.NoGroup, 0, []rtg.NodeID{tail})
		}
	}
	switch q := s.State(); {
	case q.Name != "":
		passOn(q.Rank)
	case q.Rank == 1:
		glueChildren(s)
		for rank := s.MaxRank(); rank > 1; rank-- {
			passOn(rank)
		}
	}
}

// glueChildren notes no arguments where the order table has the very rules that
// are needed, which is nearly everywhere.
func glueChildren(s *transducer.Site) {
	input := s.Input()
	tails := make([]rtg.NodeID, 0, 8)
edges:
	for e, end := input.Graph().Edges(s.Node()); e < end; e++ {
		tails = tails[:0]
		for _, child := range input.Graph().Tails(e) {
			tail, ok := s.Need(child, transducer.Start)
			if !ok {
				continue edges
			}
			tails = append(tails, tail)
		}
		if group, exact := findOrder(s, e); exact {
			s.Add(group, input.Score(e), tails)
		} else {
			s.Add(group, input.Score(e), tails, int32(e))
		}
	}
}

func (glue) Rules(m *transducer.Maker) {
	f := m.Forest()
	switch args := f.Args(m.Edge()); {
	case len(args) > 0:
		addPhrase(m, phrase(f.Input(), m.Node(), rtg.EdgeID(args[0]), sourceLabels))
	case f.Edge(m.Edge()).Group != forest.NoGroup:
		m.UseGroup()
	case m.TailRank(0) == m.Rank():
		m.Pass()
		m.Charge(once(relabelFeature))
		return
	default:
		closed := make([]transducer.Item, m.TailRank(0))
		for part := range closed {
			closed[part] = transducer.Item{Kind: transducer.Frontier, Part: part}
		}
		m.Add(transducer.NoRule, [][]transducer.Item{closed})
	}
	m.Charge(once(glueFeature))
}
