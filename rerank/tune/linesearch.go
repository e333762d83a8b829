package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rerank/metric"
)

// sliver is the width of the narrowest plateau worth standing on. A narrower
// one may be no more than rounding between two changes at the same step.
const sliver = 1e-7

// plateau is a stretch of a line on which no sentence changes its 1-best. Its
// ends are given as the arc tangents of steps. Weights and direction are equally
// long, so these are roughly the angles by which the weights turn, and the
// middle of the outermost plateau is not absurdly far away.
type plateau struct{ from, to, bleu float64 }

// change is a step at which one sentence swaps one translation for another.
type change struct {
	step    float64
	out, in *metric.BLEUStats
}

// lineSearch finds BLEU at every point of a line through weight space (Och
// 2003, section 5). It holds the scratch space of one thread.
type lineSearch struct {
	lines    []line
	envelope []segment
	changes  []change
}

// plateaus returns BLEU at weights + step·direction for all steps within reach.
func (s *lineSearch) plateaus(p *Pool, weights, direction []float64, reach float64) []plateau {
	var stats metric.BLEUStats
	s.changes = s.changes[:0]
	for i := range p.lists {
		l := &p.lists[i]
		s.lines = l.appendLines(s.lines[:0], weights, direction)
		s.envelope = appendEnvelope(s.envelope[:0], s.lines, reach)
		for k, segment := range s.envelope {
			if k == 0 {
				stats.Add(l.stats[segment.id])
			} else if out, in := &l.stats[s.envelope[k-1].id], &l.stats[segment.id]; *out != *in {
				s.changes = append(s.changes, change{segment.from, out, in})
			}
		}
	}
	slices.SortFunc(s.changes, func(a, b change) int { return cmp.Compare(a.step, b.step) })

	plateaus := make([]plateau, 0, len(s.changes)+1)
	from := math.Atan(-reach)
	for _, c := range s.changes {
		if to := math.Atan(c.step); to-from > sliver {
			plateaus = append(plateaus, plateau{from, to, stats.Score()})
			from = to
		}
		stats.Sub(*c.out)
		stats.Add(*c.in)
	}
	return append(plateaus, plateau{from, math.Atan(reach), stats.Score()})
}

func (l *list) appendLines(lines []line, weights, direction []float64) []line {
	start := int32(0)
	for i, end := range l.ends {
		var intercept, slope float64
		for _, e := range l.entries[start:end] {
			intercept += weights[e.id] * float64(e.value)
			slope += direction[e.id] * float64(e.value)
		}
		lines = append(lines, line{intercept, slope, int32(i)})
		start = end
	}
	return lines
}

// bestStep returns the step to the middle of the plateau where BLEU less the
// cost is highest, and what that gains over staying at 0. Of equally good
// plateaus it takes the nearest.
//
// With a positive window, BLEU at a point is its mean within that angle to each
// side. A narrow peak is an accident of the tuning set, while a broad rise is
// likely to be there on other text too (Cer, Jurafsky and Manning 2008).
func bestStep(plateaus []plateau, window float64, cost func(step float64) float64) (step, gain float64) {
	mean := smoothed(plateaus, window)
	here := mean(0) - cost(0)
	best := math.Inf(-1)
	for _, p := range plateaus {
		middle := (p.from + p.to) / 2
		next := math.Tan(middle)
		if value := mean(middle) - cost(next); value > best || value == best && math.Abs(next) < math.Abs(step) {
			step, best = next, value
		}
	}
	return step, best - here
}

// smoothed returns the function from an angle to the mean BLEU round it.
func smoothed(plateaus []plateau, window float64) func(angle float64) float64 {
	find := func(angle float64) int {
		i, _ := slices.BinarySearchFunc(plateaus, angle, func(p plateau, x float64) int { return cmp.Compare(p.to, x) })
		return min(i, len(plateaus)-1)
	}
	if window == 0 {
		return func(angle float64) float64 {
			i := find(angle)
			if i+1 < len(plateaus) && plateaus[i].to == angle {
				// On a border, sentences may break their ties in opposite
				// ways, so either side is a gain.
				return min(plateaus[i].bleu, plateaus[i+1].bleu) - 2*leastGain
			}
			return plateaus[i].bleu
		}
	}
	areas := make([]float64, len(plateaus)+1)
	for i, p := range plateaus {
		areas[i+1] = areas[i] + (p.to-p.from)*p.bleu
	}
	areaUpTo := func(angle float64) float64 { // the outer plateaus go on for ever
		i := find(angle)
		return areas[i] + (angle-plateaus[i].from)*plateaus[i].bleu
	}
	return func(angle float64) float64 { return (areaUpTo(angle+window) - areaUpTo(angle-window)) / (2 * window) }
}
