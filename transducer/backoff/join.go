package backoff

import (
	"math"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() { register("join", entry{join{}, []string{tables.Orientation}, joinWeights}) }

// join puts phrases together on a forest of [tree.Spans], straight or inverted.
//
// The orientation is scored by the source words at the corners of the two
// halves, after Xiong, Liu and Lin (2006). The edge alone decides those, so
// unlike Moses's lexicalised reordering the model needs no state in the search.
type join struct{}

const (
	invertedFeature   = "inverted"
	distortionFeature = "distortion" // the words under inverted joins
)

var joinWeights = map[string]float64{
	invertedFeature: -0.1, distortionFeature: -0.01,
	tables.Corners[0]: 0.04, tables.Corners[1]: 0.06, tables.Corners[2]: 0.06, tables.Corners[3]: 0.04,
}

var (
	straightJoin = [][]transducer.Item{{{Kind: transducer.Frontier}, {Kind: transducer.Frontier, Var: 1}}}
	invertedJoin = [][]transducer.Item{{{Kind: transducer.Frontier, Var: 1}, {Kind: transducer.Frontier}}}
)

func (join) Features() []string { return features(joinWeights) }

func (join) Propose(s *transducer.Site) {
	input := s.Input()
	if s.State() != transducer.Start || input.Node(s.Node()).Label != tree.SpanLabel {
		return
	}
edges:
	for e, end := input.Graph().Edges(s.Node()); e < end; e++ {
		children := input.Graph().Tails(e)
		var tails [2]rtg.NodeID
		if len(children) == 0 || len(children) > len(tails) {
			continue
		}
		for i, child := range children {
			var ok bool
			if tails[i], ok = s.Need(child, transducer.Start); !ok {
				continue edges
			}
		}
		s.Add(forest.NoGroup, input.Score(e), tails[:len(children)])
	}
}

func (join) Rules(m *transducer.Maker) {
	f, input := m.Forest(), m.Forest().Input()
	tails := f.Graph().Tails(m.Edge())
	if len(tails) == 1 {
		m.Pass()
		return
	}
	node, cut := input.Node(m.Node()), input.Node(f.Node(tails[1]).Input).From
	target, values := straightJoin, make([]transducer.Feature, 0, 6)
	if node.Role == tree.InvertedRole {
		target = invertedJoin
		values = append(values, once(invertedFeature), transducer.Feature{Name: distortionFeature, Value: float64(node.To - node.From)})
	}
	for corner, position := range tables.CornersOf(int(node.From), int(cut), int(node.To)) {
		if corner == 0 && node.Role == tree.PrefixRole {
			continue // the first word of the sentence says nothing about each of its joins
		}
		p := invertedShare(m, corner, input.Node(tree.NodeID(position)).Label)
		if node.Role != tree.InvertedRole {
			p = 1 - p
		}
		if p > 0 && p < 1 {
			values = append(values, transducer.Feature{Name: tables.Corners[corner], Value: math.Log(2 * p)})
		}
	}
	m.Add(transducer.NoRule, target, values...)
}

// invertedShare returns the probability of an inverted join, given a corner. The
// features divide it by the one half that an unseen word has, so that a model
// without the table pays nothing for a join.
func invertedShare(m *transducer.Maker, corner int, form string) float64 {
	group := lookup(m.Model(), tables.Orientation, tables.OrientationKey(corner, form))
	if group == forest.NoGroup {
		return 0.5
	}
	rule, _ := m.Model().Group(group)
	return math.Exp(m.Value(rule, tables.Corners[corner]))
}
