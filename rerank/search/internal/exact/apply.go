package exact

import "slices"

// application is the rule that an intersection is applying. The rule is read from
// left to right, and each tail is given an item where it first appears. This is
// branch and bound: what has been read has its true score, and the rest its relaxed one.
type application struct {
	ruleID int32
	rule   *rule
	plan   []choice   // for each symbol of its yield
	chosen []int32    // an item for each tail
	made   []boundary // for each component
}

// choice says what may be chosen at a symbol.
type choice struct {
	// candidates is nil unless a tail first appears here.
	candidates []candidate
	// rest is the best relaxed score of all that follows the symbol's words. It is
	// known only if no earlier tail has a component still to come.
	rest      float64
	restKnown bool
}

// prefix is the rule as far as it has been read.
type prefix struct {
	boundary          // of the component that is being read
	component int32   // the number of that component
	score     float64 // of the rule, the items and the words
	// finished is what the earlier components gain in the relaxation.
	finished float64
	// bound is on the relaxed score of the whole, with the best items at the other tails.
	bound float64
}

// apply tries a rule on the items of its tails.
func (x *intersection) apply(id int32) {
	x.ruleID, x.rule = id, &x.rules[id]
	x.chosen = slices.Grow(x.chosen[:0], len(x.rule.tails))[:len(x.rule.tails)]
	x.made = slices.Grow(x.made[:0], x.nodes[x.rule.head].rank)[:x.nodes[x.rule.head].rank]
	if bound := x.rule.score + x.makePlan(); bound >= x.needed {
		x.readOn(0, prefix{score: x.rule.score, bound: bound})
	}
}

// makePlan sets the plan of the rule in hand, from right to left. It returns the
// best relaxed score of its segments and tails.
func (x *intersection) makePlan() (best float64) {
	yield, segments := x.rule.yield, x.segmentsOf[x.ruleID]
	x.plan = slices.Grow(x.plan[:0], len(yield))[:len(yield)]
	x.meter.work += evaluationWork * len(yield)
	pending := 0 // the components to the right whose tails first appear further left
	for i, s := range slices.Backward(yield) {
		var candidates []candidate
		following := 0.0
		if i+1 < len(yield) {
			following = x.segments[segments[i+1]].score
		}
		if s.tail != endOfComponent {
			tail := x.rule.tails[s.tail]
			switch rank := x.nodes[tail].rank; {
			case rank == 1:
				candidates = x.candidatesBefore(segments[i+1], tail)
				following = 0
			case s.opens:
				candidates = x.itemsOf[tail]
				pending -= rank - 1
			default:
				pending++
			}
		}
		if s.opens {
			if len(candidates) == 0 {
				return impossible
			}
			best += candidates[0].relaxed
		}
		best += following
		x.plan[i] = choice{candidates, best, pending == 0}
	}
	return best + x.segments[segments[0]].score
}

// readOn reads the rule from symbol i on, in every way that may reach the threshold.
func (x *intersection) readOn(i int, p prefix) {
	if i == len(x.rule.yield) {
		if relaxed := min(p.bound, p.score+p.finished); relaxed >= x.needed {
			x.keep(p.score, relaxed)
		}
		return
	}
	s, plan := &x.rule.yield[i], &x.plan[i]
	var score float64
	p.boundary, score = x.strings.appendWords(p.boundary, s.words)
	p.score += score

	switch {
	case s.tail == endOfComponent:
		gain := x.gainUpTo(x.exit(x.rule.head, p.component), &p, plan)
		if p.bound >= x.needed {
			x.made[p.component] = p.boundary
			x.readOn(i+1, prefix{component: p.component + 1, score: p.score, finished: p.finished + gain, bound: p.bound})
		}
	case s.opens:
		// At the first symbol there is only a segment, whose score is in the bound already.
		if i > 0 && plan.restKnown {
			x.gainUpTo(x.entry(x.rule.tails[s.tail], s.component), &p, plan)
		}
		x.branch(i, p)
	default:
		x.readOn(i+1, x.withComponent(p, s))
	}
}

// gainUpTo returns what the component in hand gains in the relaxation if it ends
// at a point, and lowers the bound of the prefix by that.
func (x *intersection) gainUpTo(point int32, p *prefix, plan *choice) float64 {
	entry := x.entry(x.rule.head, p.component)
	if !plan.restKnown {
		return x.between(entry, point, p.boundary, impossible)
	}
	others := p.score + p.finished + plan.rest
	gain := x.between(entry, point, p.boundary, x.needed-others)
	p.bound = min(p.bound, others+gain)
	return gain
}

// branch tries the items of the tail that first appears at symbol i.
func (x *intersection) branch(i int, p prefix) {
	s, candidates := &x.rule.yield[i], x.plan[i].candidates
	others := p.bound - candidates[0].relaxed
	for _, c := range candidates {
		if others+c.relaxed < x.needed || x.exhausted() {
			return
		}
		x.meter.work += combinationWork
		x.chosen[s.tail] = c.item
		longer := x.withComponent(p, s)
		longer.score += x.items[c.item].score
		longer.bound = others + c.relaxed
		x.readOn(i+1, longer)
	}
}

// withComponent returns a prefix followed by a component of a chosen item.
func (x *intersection) withComponent(p prefix, s *symbol) prefix {
	var change float64
	it := &x.items[x.chosen[s.tail]]
	p.boundary, change = x.strings.join(p.boundary, x.boundaries[it.boundaries+s.component])
	p.score += change
	return p
}
