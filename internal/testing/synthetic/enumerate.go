package synthetic

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Derivation is a derivation, written out in full.
type Derivation struct {
	Components [][]string
	Features   map[string]float64
	Score      float64
	// Context is the value of the feature [Context], which is not in the score.
	Context float64
	// Discontiguous is set if some rule in it has more than one component.
	Discontiguous bool
}

// Text returns the words of a derivation of the root.
func (d Derivation) Text() string { return strings.Join(d.Components[0], " ") }

// enumerate sets Derivations, unless there are too many.
func (c *Case) enumerate() bool {
	e := enumerator{Case: c}
	c.Derivations = e.derive(c.Input.Root(), transducer.Start)
	slices.SortStableFunc(c.Derivations, func(a, b Derivation) int { return cmp.Compare(b.Score, a.Score) })
	return !e.overflowed
}

type enumerator struct {
	*Case
	overflowed bool
}

// fit is one way to lay a treelet over the input.
type fit struct {
	frontiers []tree.NodeID
	parse     float64
}

// derive tries every rule in every way.
func (e *enumerator) derive(n tree.NodeID, wanted transducer.State) (all []Derivation) {
	for _, r := range e.Rules {
		if len(r.Target) != wanted.Rank || wanted.Name != "" && wanted.Name != r.State {
			continue
		}
		for _, f := range e.fits(r.Source, []tree.NodeID{n}) {
			choices := [][]Derivation{nil}
			for v, it := range frontiers(r.Source) {
				var longer [][]Derivation
				for _, d := range e.derive(f.frontiers[v], it.State) {
					for _, chosen := range choices {
						longer = append(longer, append(slices.Clone(chosen), d))
					}
					if e.overflowed = e.overflowed || len(longer)+len(all) > mostDerivations; e.overflowed {
						return nil
					}
				}
				choices = longer
			}
			for _, tails := range choices {
				all = append(all, e.apply(r, n, f.parse, tails))
			}
		}
	}
	return all
}

// fits lays a sequence of treelets over a sequence of input nodes.
func (e *enumerator) fits(items []transducer.Item, nodes []tree.NodeID) (all []fit) {
	if len(items) == 0 {
		return []fit{{}}
	}
	it, node, g := items[0], e.Input.Node(nodes[0]), e.Input.Graph()
	if it.Label != node.Label || node.Word != (it.Kind == transducer.Word) {
		return nil
	}
	if it.Kind != transducer.Node {
		all = e.fits(items[1:], nodes[1:])
		for i := range all {
			if it.Kind == transducer.Frontier {
				all[i].frontiers = slices.Concat(nodes[:1], all[i].frontiers)
			}
		}
		return all
	}
	for edge, end := g.Edges(nodes[0]); edge < end; edge++ {
		if len(g.Tails(edge)) == it.Arity {
			for _, f := range e.fits(items[1:], slices.Concat(g.Tails(edge), nodes[1:])) {
				all = append(all, fit{f.frontiers, f.parse + e.Input.Score(edge)})
			}
		}
	}
	return all
}

func (e *enumerator) apply(r *transducer.Rule, n tree.NodeID, parse float64, tails []Derivation) Derivation {
	d := Derivation{Features: map[string]float64{}, Discontiguous: len(r.Target) > 1}
	for _, f := range append(slices.Clone(r.Features), transducer.Feature{Name: transducer.ParseFeature, Value: parse}) {
		d.Features[f.Name] += f.Value
		d.Score += f.Value * e.Weights[f.Name]
	}
	for _, t := range tails {
		d.Score += t.Score
		d.Context += t.Context
		d.Discontiguous = d.Discontiguous || t.Discontiguous
		for name, value := range t.Features {
			d.Features[name] += value
		}
	}
	maps.DeleteFunc(d.Features, func(_ string, value float64) bool { return value == 0 })
	for _, component := range r.Target {
		var words []string
		for _, it := range component {
			switch it.Kind {
			case transducer.Word:
				words = append(words, it.Label)
				d.Context += wordAt(it.Label, *e.Input.Node(n))
			case transducer.Frontier:
				words = append(words, tails[it.Var].Components[it.Part]...)
			}
		}
		d.Components = append(d.Components, words)
	}
	return d
}
