// Package synthetic makes small random grammars and inputs for tests, and lists
// their derivations by brute force, sharing no code with the decoder.
package synthetic

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Words is the target vocabulary. It is tiny, so that strings recur.
var Words = []string{"a", "b", "c", "d"}

// mostDerivations bounds the cost of brute force.
const mostDerivations = 1500

// Case is a grammar with an input and weights.
type Case struct {
	Input   *tree.Forest
	Rules   []*transducer.Rule
	Weights map[string]float64
	// Derivations holds them all, from the best down.
	Derivations []Derivation
}

// New returns the case of a seed. Its rules have ranks up to 3, named and
// nameless states, and empty components; its input is often ambiguous.
func New(seed uint64) *Case {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	for {
		g.Case = &Case{Input: g.input(), Weights: map[string]float64{}}
		g.offered = map[tree.NodeID][]transducer.State{}
		for n := range tree.NodeID(g.Input.Graph().NumNodes()) {
			for range 1 + g.IntN(3) {
				if !g.Input.Node(n).Word {
					g.addRule(n)
				}
			}
		}
		g.Shuffle(len(g.Rules), func(i, j int) { g.Rules[i], g.Rules[j] = g.Rules[j], g.Rules[i] })
		g.Weights["f"], g.Weights[transducer.ParseFeature] = g.NormFloat64(), g.NormFloat64()
		if g.enumerate() {
			return g.Case
		}
	}
}

// Model compiles the rules.
func (c *Case) Model() (*transducer.Model, error) {
	var compiler transducer.Compiler
	for _, r := range c.Rules {
		if err := compiler.Add(r); err != nil {
			return nil, err
		}
	}
	return compiler.Model(), nil
}

// Chart decodes the input and weighs the forest. The extra features join the
// case's own, with their weights.
func (c *Case) Chart(extra ...transducer.Feature) (*transducer.Chart, error) {
	m, err := c.Model()
	if err != nil {
		return nil, err
	}
	f, err := transducer.NewDecoder(m, nil).Apply(c.Input)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, x := range extra {
		names = append(names, x.Name)
	}
	scorer := transducer.NewScorer(m, nil, names...)
	weights := scorer.Vector(c.Weights)
	for _, x := range extra {
		weights[scorer.Feature(x.Name)] = x.Value
	}
	return scorer.WithWeights(weights).Chart(f)
}

type generator struct {
	*rand.Rand
	*Case
	offered map[tree.NodeID][]transducer.State
}

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

// input builds a forest top-down over a few words, sharing nodes by span.
func (g *generator) input() *tree.Forest {
	var b tree.Builder
	var words []tree.NodeID
	for i := range 1 + g.IntN(5) {
		words = append(words, b.AddWord(tree.Symbol{Label: pick(g, []string{"u", "v"})}, i))
	}
	built := map[[2]int]tree.NodeID{}
	var cover func(from, to int) tree.NodeID
	cover = func(from, to int) tree.NodeID {
		if n, ok := built[[2]int{from, to}]; ok {
			return n
		}
		edges := make([][]tree.NodeID, 1+g.IntN(3)/2)
		for i := range edges {
			for at := from; at < to; {
				end := min(at+1+g.IntN(3), to)
				if end-at == to-from || g.IntN(8) == 0 {
					end = at + 1
				}
				if to-from == 1 || end-at == 1 && g.IntN(5) == 0 {
					edges[i] = append(edges[i], words[at])
				} else {
					edges[i] = append(edges[i], cover(at, end))
				}
				at = end
			}
		}
		for _, children := range edges {
			b.AddEdge(-float64(g.IntN(3))*g.Float64(), children...)
		}
		built[[2]int{from, to}] = b.AddNode(tree.Symbol{Label: pick(g, []string{"A", "B", "C"})})
		return built[[2]int{from, to}]
	}
	cover(0, len(words))
	f, err := b.Forest()
	if err != nil {
		panic(err)
	}
	return f
}

// addRule cuts a treelet out of the input at n, and gives it one or two targets.
func (g *generator) addRule(n tree.NodeID) {
	state := transducer.State{Name: pick(g, []string{"", "", "p", "q"}), Rank: pick(g, []int{1, 1, 2, 2, 3})}
	if n == g.Input.Root() && g.IntN(4) > 0 {
		state.Rank = 1
	}
	source := g.treelet(nil, n)
	g.offered[n] = append(g.offered[n], state)
	for range 1 + g.IntN(2) {
		id := fmt.Sprint("r", len(g.Rules))
		g.Weights[id] = float64(g.IntN(4)) * g.NormFloat64() // a zero makes ties
		features := []transducer.Feature{{Name: id, Value: 1}, {Name: "f", Value: float64(g.IntN(3))}}
		g.Rules = append(g.Rules, &transducer.Rule{Source: source, State: state.Name, Target: g.target(source, state.Rank), Features: features})
	}
}

func (g *generator) treelet(items []transducer.Item, n tree.NodeID) []transducer.Item {
	first, end := g.Input.Graph().Edges(n)
	children := g.Input.Graph().Tails(first + rtg.EdgeID(g.IntN(int(end-first))))
	items = append(items, transducer.Item{Kind: transducer.Node, Label: g.Input.Node(n).Label, Arity: len(children)})
	for _, c := range children {
		switch child := g.Input.Node(c); {
		case child.Word:
			items = append(items, transducer.Item{Kind: transducer.Word, Label: child.Label})
		case g.IntN(4) == 0:
			items = g.treelet(items, c)
		default:
			state := pick(g, g.offered[c])
			if g.IntN(3) == 0 {
				state.Name = pick(g, []string{"", "", "p"})
			}
			items = append(items, transducer.Item{Kind: transducer.Frontier, Label: child.Label, State: state})
		}
	}
	return items
}

func (g *generator) target(source []transducer.Item, rank int) [][]transducer.Item {
	var leaves []transducer.Item
	for v, it := range frontiers(source) {
		for part := range it.State.Rank {
			leaves = append(leaves, transducer.Item{Kind: transducer.Frontier, Var: v, Part: part})
		}
	}
	for range g.IntN(4) {
		leaves = append(leaves, transducer.Item{Kind: transducer.Word, Label: pick(g, Words)})
	}
	target := make([][]transducer.Item, rank)
	for _, i := range g.Perm(len(leaves)) {
		component := &target[g.IntN(rank)]
		if g.IntN(6) == 0 {
			*component = append(*component, transducer.Item{Kind: transducer.Node, Label: "T", Arity: 1})
		}
		*component = append(*component, leaves[i])
	}
	return target
}

func frontiers(source []transducer.Item) []transducer.Item {
	return slices.DeleteFunc(slices.Clone(source), func(it transducer.Item) bool { return it.Kind != transducer.Frontier })
}
