package exact

// state is a state of all the language models at once.
type state = int32

// unknownHistory is the state in which nothing is known of the words before.
const unknownHistory state = 0

// move is what a word does in a state.
type move struct {
	score   float64
	to      state
	open    bool // the words before the known ones can still matter in the new state
	special bool // as local.next says
}

// optimist is the product of the local models, built as far as it is used.
// Learning more of a word's history never raises its score.
type optimist struct {
	models   []local
	tuples   []int32 // per state, that of each model
	prefixes table
	stateIDs table
	moveIDs  table
	moves    []move
	scratch  []int32
	open     bool // whether unknownHistory is
	// backedOff is the state in which the words before are known not to matter.
	backedOff state
}

// build returns the number of n-grams in the local models.
func (o *optimist) build(g *grammar, models []Model) (size int) {
	for len(o.models) < len(models) {
		o.models = append(o.models, local{})
	}
	o.models, o.tuples, o.moves, o.scratch, o.open = o.models[:len(models)], o.tuples[:0], o.moves[:0], o.scratch[:0], false
	o.prefixes.reset()
	o.stateIDs.reset()
	o.moveIDs.reset()
	for i, m := range models {
		l := &o.models[i]
		l.build(g, g.spelling[i], m.Model(), m.Weight)
		size += len(l.grams)
		o.scratch, o.open = append(o.scratch, stateOf(0, l.grams[0].open)), o.open || l.grams[0].open
	}
	o.intern(o.scratch)
	clear(o.scratch)
	o.backedOff = o.intern(o.scratch)
	return size
}

func (o *optimist) intern(tuple []int32) state {
	prefix, last := int32(-1), int32(0)
	for i, s := range tuple {
		if i > 0 {
			prefix, _ = o.prefixes.intern(prefix, last)
		}
		last = s
	}
	id, isNew := o.stateIDs.intern(prefix, last)
	if isNew {
		o.tuples = append(o.tuples, tuple...)
	}
	return id
}

func (o *optimist) next(from state, w word) *move {
	if id := o.moveIDs.get(from, w); id >= 0 {
		return &o.moves[id]
	}
	var m move
	for i := range o.models {
		score, to, special := o.models[i].next(o.tuples[int(from)*len(o.models)+i], w)
		o.scratch[i] = to
		m.score, m.open, m.special = m.score+score, m.open || to&1 != 0, m.special || special
	}
	m.to = o.intern(o.scratch)
	o.moveIDs.put(from, w, int32(len(o.moves)))
	o.moves = append(o.moves, m)
	return &o.moves[len(o.moves)-1]
}

// score returns the summed scores of some words.
func (o *optimist) score(from state, words []word) (sum float64) {
	for _, w := range words {
		m := o.next(from, w)
		sum, from = sum+m.score, m.to
	}
	return sum
}

// backOff returns what it costs to get from a state to backedOff.
func (o *optimist) backOff(from state) (sum float64) {
	for i := range o.models {
		s, grams := o.tuples[int(from)*len(o.models)+i], o.models[i].grams
		if s&1 != 0 {
			sum += grams[s>>1].gain
		}
		for g := s >> 1; g != 0; g = grams[g].suffix {
			sum += grams[g].backoff
		}
	}
	return sum
}

// bound returns the best score of the grammar when nothing is known across junctions.
func (o *optimist) bound(g *grammar) float64 {
	inside := filled(nil, len(g.ruleEnd), impossible)
	for n := range g.goal() + 1 {
		for i, end := g.rulesOf(n); i < end; i++ {
			r := &g.rules[i]
			score := r.score
			for _, tail := range r.tails {
				score += inside[tail]
			}
			for part := range r.rank {
				history := unknownHistory
				for _, t := range g.component(r, part) {
					if t.tail != isWord {
						history = unknownHistory
						continue
					}
					m := o.next(history, t.item)
					score, history = score+m.score, m.to
				}
			}
			inside[n] = max(inside[n], score)
		}
	}
	return inside[g.goal()]
}
