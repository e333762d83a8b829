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
	winners []rival // per node
}

type rival struct {
	kbest.Step
	score float64
}

func newContest(c *transducer.Chart) *contest {
	t := &contest{chart: c}
	for n := range rtg.NodeID(c.Forest().Graph().NumNodes()) {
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
	score := w.Score
	alive := len(w.Choices) > 0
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

// score returns that of the best derivation that begins with a step.
func (t *contest) score(s kbest.Step) float64 {
	base, _ := t.base(s.Edge)
	choices := t.chart.Weights()[s.Edge].Choices
	i := slices.IndexFunc(choices, func(c kbest.Choice) bool { return c.ID == s.Choice })
	return base + choices[i].Score
}
