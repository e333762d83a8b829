package search

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

func init() { methods["greedy"] = greedySearch }

// greedyBudget is the number of changes that are tried unless the options say.
const greedyBudget = 2000

// greedySearch is the hill climber of Ding and Palmer (2006), section 4.4. It
// starts from the best derivation under the rules alone, changes one choice at
// random, and keeps the change if the score rises. Its list holds the best of
// all that it tried.
func greedySearch(p *problem) Result {
	f := p.chart.Forest()
	c := climber{chart: p.chart, graph: f.Graph(), random: rand.New(rand.NewPCG(p.Seed, 0)), subtrees: make([]span, f.Graph().NumNodes())}
	c.best.Reset(c.graph, p.chart.Weights(), nil)
	start := c.best.Append(nil, f.Root(), 0)
	if len(start) == 0 {
		return listResult(nil, false)
	}
	c.moveTo(p.evaluate(start))
	list := []*transducer.Translation{c.current}
	for range cmp.Or(p.Budget, greedyBudget) {
		p.checkStop()
		changed := c.propose()
		if changed == nil {
			continue
		}
		t := p.evaluate(changed)
		if t.Score > c.current.Score {
			c.moveTo(t)
		} else if p.K == 1 && !kbest.Tied(t.Score, c.current.Score) {
			continue
		}
		list = append(list, t)
		if len(list) > 2*p.K {
			list = p.withoutRepeats(list)
			list = list[:min(len(list), p.K)]
		}
	}
	return listResult(p.complete(list), false)
}

type climber struct {
	chart    *transducer.Chart
	graph    *rtg.Graph
	random   *rand.Rand
	best     kbest.Lister // under the rules alone
	current  *transducer.Translation
	subtrees []span // per node, its steps in the current derivation, if any
}

func (c *climber) moveTo(t *transducer.Translation) {
	c.current = t
	clear(c.subtrees)
	c.index(c.chart.Forest().Root(), 0)
}

// index notes the subtree of a node that begins at a step, and returns its end.
func (c *climber) index(n rtg.NodeID, first int32) (end int32) {
	end = first + 1
	for _, t := range c.graph.Tails(c.current.Derivation[first].Edge) {
		end = c.index(t, end)
	}
	c.subtrees[n] = span{first, end}
	return end
}

// propose returns the derivation with another rule at one node, or nil if the
// draw changes nothing. Tails that the derivation has already stay as they are.
func (c *climber) propose() kbest.Derivation {
	d := c.current.Derivation
	n := c.graph.Head(d[c.random.IntN(len(d))].Edge)
	first, end := c.graph.Edges(n)
	e := first + rtg.EdgeID(c.random.IntN(int(end-first)))
	choices := c.chart.Weights()[e].Choices
	old := c.subtrees[n]
	if len(choices) == 0 {
		return nil
	}
	// Drawing twice favours the better rules of a large group.
	step := kbest.Step{Edge: e, Choice: choices[c.random.IntN(1+c.random.IntN(len(choices)))].ID}
	if step == d[old.first] {
		return nil
	}
	changed := append(slices.Grow(slices.Clone(d[:old.first]), len(d)), step)
	for _, t := range c.graph.Tails(e) {
		if kept := c.subtrees[t]; kept.end > 0 {
			changed = append(changed, d[kept.first:kept.end]...)
		} else if _, derivable := c.best.Score(t, 0); derivable {
			changed = c.best.Append(changed, t, 0)
		} else {
			return nil
		}
	}
	return append(changed, d[old.end:]...)
}
