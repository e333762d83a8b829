package viewer

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// contest ranks the rules that compete at each node of a chart. A rule stands
// at the score of the best derivation that begins with it, under the rules
// alone: its own score would favour the rules that cover least.
type contest struct {
	chart   *transducer.Chart
	winners []rival  // per node
	phrases []phrase // per node, the winner's words once they are asked for
}

type rival struct {
	kbest.Step
	score float64
}

func newContest(c *transducer.Chart) *contest {
	nodes := c.Forest().Graph().NumNodes()
	t := &contest{chart: c, phrases: make([]phrase, nodes)}
	for n := range rtg.NodeID(nodes) {
		winner := rival{Step: kbest.Step{Edge: -1}}
		if best, _ := t.rivals(n, 1); len(best) > 0 {
			winner = best[0]
		}
		t.winners = append(t.winners, winner)
	}
	return t
}

// base returns what an edge scores before its rule is chosen, and whether it is
// part of any derivation: a back-off step may have made no rule for it.
func (t *contest) base(e rtg.EdgeID) (float64, bool) {
	w := t.chart.Weights()[e]
	score, alive := w.Score, len(w.Choices) > 0
	for _, tail := range t.chart.Forest().Graph().Tails(e) {
		score, alive = score+t.winners[tail].score, alive && t.winners[tail].Edge >= 0
	}
	return score, alive
}

// rivals returns the k best rules at a node, and the number of all.
func (t *contest) rivals(n rtg.NodeID, k int) (best []rival, total int) {
	for e, end := t.chart.Forest().Graph().Edges(n); e < end; e++ {
		base, alive := t.base(e)
		if !alive {
			continue
		}
		choices := t.chart.Weights()[e].Choices
		total += len(choices)
		for _, c := range choices[:min(k, len(choices))] {
			best = append(best, rival{kbest.Step{Edge: e, Choice: c.ID}, base + c.Score})
		}
	}
	slices.SortStableFunc(best, func(a, b rival) int { return cmp.Compare(b.score, a.score) })
	return best[:min(k, len(best))], total
}

// standing returns the place of any step of a derivation in the contest.
func (t *contest) standing(s kbest.Step) rival {
	base, _ := t.base(s.Edge)
	choices := t.chart.Weights()[s.Edge].Choices
	i := slices.IndexFunc(choices, func(c kbest.Choice) bool { return c.ID == s.Choice })
	return rival{s, base + choices[i].Score}
}

// phrase returns the words of the best derivation that begins with a step.
func (t *contest) phrase(s kbest.Step) phrase {
	tails := t.chart.Forest().Graph().Tails(s.Edge)
	return yield(t.chart, s.Choice, func(i int) phrase {
		if t.phrases[tails[i]] == nil {
			t.phrases[tails[i]] = t.phrase(t.winners[tails[i]].Step)
		}
		return t.phrases[tails[i]]
	})
}
