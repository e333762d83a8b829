package viewer

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// A page holds about pageSteps steps of its forests, shared out among its sentences
// within these bounds. A step takes some 100 bytes.
const pageSteps, fewestSteps, mostSteps = 150_000, 150, 20_000

// pageDensity keeps much of what a search explored, since sliders move weights far.
const pageDensity = 500

// forestData is a chart in which all features are local, for page/decoder.js to
// decode under the sliders' weights. Its columns have an element for each step, and
// the steps of a node come before those of the nodes above it.
type forestData struct {
	// Whole says that no derivation of the sentence is missing.
	Whole bool `json:"whole,omitempty"`

	Heads  []rtg.NodeID  `json:"heads"`
	Inputs []tree.NodeID `json:"inputs"`
	Rules  []int         `json:"rules"`
	Scores []float64     `json:"scores"`
	// Tails holds those of all steps in a row.
	Tails []rtg.NodeID `json:"tails,omitempty"`
	// Values holds the features that a search gave the step, if there was one.
	Values []vector `json:"values,omitempty"`
	// Laid holds the input edges under the step's treelet, if the input has a choice.
	Laid [][]rtg.EdgeID `json:"laid,omitempty"`

	// Nodes and Edges are the input forest. A node is its kind, label and role, and an
	// edge is its head, its score and then its children.
	Nodes [][3]int    `json:"nodes"`
	Edges [][]float64 `json:"edges"`
}

// forest returns the data of at most about so many steps of a chart, or nil if it
// has no derivation or too large an input.
func (t *tables) forest(c *transducer.Chart, most int) *forestData {
	f := c.Forest()
	steps, all := bestSteps(c, most)
	if len(steps) == 0 || f.Input().Graph().NumEdges() > mostSteps {
		return nil
	}
	d := &forestData{Whole: all && !c.IsScored()}
	ambiguous := d.addInput(t, f.Input())
	// The edges of a scored chart that take one step in several states share its rule.
	type placed struct {
		rule int
		laid []rtg.EdgeID
	}
	known := map[kbest.Step]placed{}
	for _, s := range steps {
		head := f.Graph().Head(s.Edge)
		original := s.Step
		if c.IsScored() {
			original.Edge = f.Origins()[s.Edge]
			d.Values = append(d.Values, t.searchedValues(c, s.Step))
		}
		p, ok := known[original]
		if !ok {
			p.rule = t.rule(c, s.Step)
			if ambiguous {
				p.laid = laidEdges(c, s.Step)
			}
			known[original] = p
		}
		d.Heads, d.Inputs = append(d.Heads, head), append(d.Inputs, f.Node(head).Input)
		d.Rules, d.Scores = append(d.Rules, p.rule), append(d.Scores, rounded(s.score, rankedDigits))
		d.Tails = append(d.Tails, f.Graph().Tails(s.Edge)...)
		if ambiguous {
			d.Laid = append(d.Laid, p.laid)
		}
	}
	return d
}

// addInput adds the input forest, and reports whether it has more than one tree.
func (d *forestData) addInput(t *tables, input *tree.Forest) (ambiguous bool) {
	g := input.Graph()
	for n := range tree.NodeID(g.NumNodes()) {
		node := input.Node(n)
		d.Nodes = append(d.Nodes, [3]int{kindOf(node), t.intern(node.Label), t.intern(node.Role)})
		first, end := g.Edges(n)
		for e := first; e < end; e++ {
			record := []float64{float64(n), rounded(input.Score(e), rankedDigits)}
			for _, child := range g.Tails(e) {
				record = append(record, float64(child))
			}
			d.Edges = append(d.Edges, record)
		}
		ambiguous = ambiguous || end-first > 1
	}
	return ambiguous
}

// laidEdges returns the input edges that a step's treelet lies on, if it fits any.
func laidEdges(c *transducer.Chart, s kbest.Step) []rtg.EdgeID {
	f := c.Forest()
	m := matching{input: f.Input(), items: c.Rule(s).Source}
	for _, tail := range f.Graph().Tails(s.Edge) {
		m.frontiers = append(m.frontiers, f.Node(tail).Input)
	}
	if m, ok := m.lay(f.Node(f.Graph().Head(s.Edge)).Input); ok && m.edges != nil {
		return m.edges
	}
	return []rtg.EdgeID{}
}

// searchedValues returns a step's values of the features that take a search.
func (t *tables) searchedValues(c *transducer.Chart, s kbest.Step) vector {
	values := vector{}
	for _, f := range c.AppendFeatures(nil, s) {
		if t.isSearched(c, t.Features[f.Feature]) {
			values = append(values, float64(f.Feature), rounded(f.Value, shownDigits))
		}
	}
	return values
}

// bestSteps returns the steps through which a chart's best derivations pass, each
// with its own score, in the order of the edges. It also reports whether that is all.
func bestSteps(c *transducer.Chart, most int) (steps []rival, all bool) {
	g := c.Forest().Graph()
	weights := c.Weights()
	best := func(e rtg.EdgeID) float64 {
		if len(weights[e].Choices) == 0 {
			return math.Inf(-1)
		}
		return weights[e].Score + weights[e].Choices[0].Score
	}
	inside := forest.Inside(g, rtg.Viterbi{}, best)
	outside := forest.Outside(g, rtg.Viterbi{}, best, inside)
	var through []float64 // per step, the score of the best derivation that takes it
	for e, w := range weights {
		around := outside[g.Head(rtg.EdgeID(e))]
		for _, tail := range g.Tails(rtg.EdgeID(e)) {
			around += inside[tail]
		}
		for i := 0; i < len(w.Choices) && !math.IsInf(around, -1); i++ {
			score := w.Score + w.Choices[i].Score
			steps = append(steps, rival{kbest.Step{Edge: rtg.EdgeID(e), Choice: w.Choices[i].ID}, score})
			through = append(through, around+score)
		}
	}
	if len(steps) <= most {
		return steps, true
	}
	threshold := slices.Sorted(slices.Values(through))[len(through)-most]
	kept := steps[:0]
	for i, s := range steps {
		if through[i] >= threshold || kbest.Tied(through[i], threshold) {
			kept = append(kept, s)
		}
	}
	return kept, false
}
