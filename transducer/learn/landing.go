package learn

import (
	"context"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() {
	register(tables.Landing, learner{auxiliary: true, run: learnLanding, finish: finishLanding})
}

// learnLanding counts the moves of dependents. It goes by the centres of their
// links alone, so the target may be text.
func learnLanding(_ context.Context, j *job) error {
	var seen outcomes[tables.Dependent]
	j.eachPair(func() pairWorker {
		tally := seen.newTally()
		return func(p *Pair, _ int, _ *count.Sink) {
			source, ok := heads.NewSentence(p.Source)
			for i := 0; ok && i < len(p.Alignments); i++ {
				centres := newCentres(p.Alignments[i].Links, len(source.Words))
				for head := range source.Words {
					tallyMoves(tally, source, &source.Words[head], centres, p.Alignments[i].Weight)
				}
			}
		}
	})
	j.afterPairs(func() {
		out := j.sink()
		seen.each(func(d tables.Dependent, counts *outcomeCounts) {
			for _, context := range []tables.Dependent{d, d.Coarse()} {
				for move, name := range tables.MoveNames {
					counts.add(out, move, transducer.Rule{Table: tables.Landing, Source: context.Key(), State: name, Target: context.Target(tables.Move(move))})
				}
			}
		})
	})
	return nil
}

// landed is a dependent with the offset of its translation from that of its head,
// which is positive if it has kept its side.
type landed struct {
	word   *heads.Word
	offset float64
}

func tallyMoves(tally outcomeTally[tables.Dependent], source *heads.Sentence, head *heads.Word, c centres, weight float64) {
	origin, linked := c.of(head.Form)
	if !linked {
		return
	}
	var sides [2][]landed
	for side, sign := range [2]float64{heads.Left: -1, heads.Right: 1} {
		for _, i := range head.Dependents[side] {
			if centre, linked := c.of(source.Words[i].Phrase); linked && centre != origin {
				sides[side] = append(sides[side], landed{&source.Words[i], sign * (centre - origin)})
			}
		}
	}
	for _, side := range []heads.Side{heads.Left, heads.Right} {
		for k, d := range sides[side] {
			context := tables.Dependent{
				HeadTag: head.Tag.Label, Label: d.word.Phrase.Label, Role: d.word.Phrase.Role,
				Side: side, Opposed: len(head.Dependents[side.Other()]) > 0,
			}
			tally.add(context, int(moveOf(&sides, side, k)), weight)
		}
	}
}

// moveOf names the move that takes the k-th dependent of a side to its place.
func moveOf(sides *[2][]landed, side heads.Side, k int) tables.Move {
	offset, move := sides[side][k].offset, tables.Stay
	// A dependent from the other side lands later if it stays and ends up further
	// out. Where both cross, the left one goes first.
	later := func(other landed) bool { return other.offset > -offset || side == heads.Left && other.offset < 0 }
	if offset < 0 && slices.ContainsFunc(sides[side.Other()], later) {
		move = tables.Between
	} else if offset < 0 {
		move = tables.Cross
	}
	if k > 0 {
		if nearer := sides[side][k-1].offset; nearer*offset > 0 && math.Abs(offset) < math.Abs(nearer) {
			move |= tables.Jump
		}
	}
	return move
}

// fewestLandings is how often a context must be seen to be trusted over its coarse one.
const fewestLandings = 4

// finishLanding keeps the likely moves and always that of staying, so that there
// is a way to land any dependents.
func finishLanding(rule *transducer.Rule, seen count.Seen) (keep bool) {
	p, events := scoreOutcome(rule, seen, tables.LandingFeature, tables.NumMoves)
	stays := rule.State == tables.MoveNames[tables.Stay]
	if !stays {
		rule.Features = append(rule.Features, transducer.Feature{Name: tables.MovedFeature, Value: 1})
	}
	coarse := rule.Source[len(rule.Source)-1].Label == tables.Any
	return (coarse || events >= fewestLandings) && (stays || p >= rarestOutcome)
}
