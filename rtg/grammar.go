package rtg

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/tiburon"
)

// Item is one node of the right side of a production.
type Item struct {
	// Symbol is a label or a state as it is written, with its quotes if it has any.
	Symbol string
	// Children is the number of subtrees that follow.
	Children int
	// State marks a leaf that is to be rewritten. [NewGrammar] sets it.
	State bool
}

// Production rewrites a state to a tree whose leaves may be states.
type Production struct {
	State  string
	Right  []Item  // the tree in preorder; a chain rule has one state
	Weight float64 // a natural logarithm
}

// Grammar is a weighted regular tree grammar. Its states are the nodes of a
// [Graph], which may have cycles, and its productions the edges: the tails of an
// edge are the states of the right side, from left to right. The weight of a
// derivation is the sum of its log weights.
type Grammar struct {
	graph   Graph
	states  []string
	rights  [][]Item
	weights []float64
}

// NewGrammar returns the grammar of the productions. A leaf is a state exactly
// when it is the start or the left side of some production. States are numbered
// as they first appear on the left, after the start, and the productions of a
// state keep their order.
func NewGrammar(start string, productions []Production) (*Grammar, error) {
	if err := checkState(start); err != nil {
		return nil, err
	}
	g := &Grammar{states: []string{start}}
	ids := map[string]NodeID{start: 0}
	byState := [][]*Production{nil}
	for i := range productions {
		p := &productions[i]
		if err := p.check(); err != nil {
			return nil, fmt.Errorf("production of %s: %w", p.State, err)
		}
		id, known := ids[p.State]
		if !known {
			id = NodeID(len(g.states))
			ids[p.State], g.states, byState = id, append(g.states, p.State), append(byState, nil)
		}
		byState[id] = append(byState[id], p)
	}
	var tails []NodeID
	for _, own := range byState {
		for _, p := range own {
			right := make([]Item, len(p.Right))
			tails = tails[:0]
			for i, item := range p.Right {
				id, isState := ids[item.Symbol]
				if item.State = isState && item.Children == 0; item.State {
					tails = append(tails, id)
				}
				right[i] = item
			}
			g.graph.AddEdge(tails...)
			g.rights, g.weights = append(g.rights, right), append(g.weights, p.Weight)
		}
		g.graph.AddNode()
	}
	return g, nil
}

func (p *Production) check() error {
	if math.IsNaN(p.Weight) || math.IsInf(p.Weight, 1) {
		return fmt.Errorf("found log weight %v, want a number or minus infinity", p.Weight)
	}
	missing := 1
	for _, item := range p.Right {
		if err := checkSymbol(item.Symbol); err != nil {
			return err
		}
		if missing == 0 || item.Children < 0 || item.Children > len(p.Right) {
			missing = -1
			break
		}
		missing += item.Children - 1
	}
	if missing != 0 {
		return errors.New("found items that are not one tree in preorder")
	}
	return checkState(p.State)
}

// Graph returns the shape of the grammar, which must not be changed.
func (g *Grammar) Graph() *Graph { return &g.graph }

// Start returns the start state.
func (g *Grammar) Start() NodeID { return 0 }

// State returns the name of a state.
func (g *Grammar) State(n NodeID) string { return g.states[n] }

// Weight returns the weight of a production, a natural logarithm.
func (g *Grammar) Weight(e EdgeID) float64 { return g.weights[e] }

// Right returns the right side of a production, which must not be changed.
func (g *Grammar) Right(e EdgeID) []Item { return g.rights[e] }

// Best returns the best derivation of each useful state, as [BestDerivations]
// does, with the names of states in its errors.
func (g *Grammar) Best() (*Best, error) {
	best, err := BestDerivations(&g.graph, g.weights, g.Start())
	if gain, ok := errors.AsType[*GainError](err); ok {
		gain.name = g.states[gain.Node]
	}
	return best, err
}

// Tree writes out the tree of a derivation, given as its edges in preorder, in
// Tiburon's notation.
func (g *Grammar) Tree(derivation []EdgeID) string {
	return string(appendTree(nil, g.derive(derivation)))
}

// Yield returns the leaves of a derivation's tree as they are written, but for
// Tiburon's empty word *e*.
func (g *Grammar) Yield(derivation []EdgeID) []string {
	var leaves []string
	for _, item := range g.derive(derivation) {
		if item.Children == 0 && item.Symbol != tiburon.Empty {
			leaves = append(leaves, item.Symbol)
		}
	}
	return leaves
}

// derive returns the tree of a derivation in preorder. Both are in the same
// order, so each state that comes up is rewritten by the next edge.
func (g *Grammar) derive(derivation []EdgeID) []Item {
	var out []Item
	pending := [][]Item{{{Symbol: g.states[0], State: true}}}
	for len(pending) > 0 {
		top := &pending[len(pending)-1]
		item := (*top)[0]
		if *top = (*top)[1:]; len(*top) == 0 {
			pending = pending[:len(pending)-1]
		}
		if item.State && len(derivation) > 0 {
			pending, derivation = append(pending, g.rights[derivation[0]]), derivation[1:]
		} else {
			out = append(out, item)
		}
	}
	return out
}

// appendTree appends a tree that is given in preorder.
func appendTree(out []byte, items []Item) []byte {
	var missing []int // per open bracket, the children still to come
	for _, item := range items {
		out = append(out, item.Symbol...)
		if item.Children > 0 {
			out, missing = append(out, '('), append(missing, item.Children)
			continue
		}
		for len(missing) > 0 {
			if missing[len(missing)-1]--; missing[len(missing)-1] > 0 {
				out = append(out, ' ')
				break
			}
			out, missing = append(out, ')'), missing[:len(missing)-1]
		}
	}
	return out
}

// Unquote returns a symbol without its quotes, if it has any.
func Unquote(symbol string) string {
	if len(symbol) >= 2 && strings.HasPrefix(symbol, `"`) && strings.HasSuffix(symbol, `"`) {
		return symbol[1 : len(symbol)-1]
	}
	return symbol
}
