package exact

// The sieve sorts strings by how they start and how they end. A start is their
// first few words, and an ending is the state after their last few.
type (
	start  = int32
	ending = int32
)

// unknownEnd is the start and the ending of a string of which nothing is known.
const unknownEnd = 0

// junctions bounds what a string loses when the one before it becomes known.
//
// At most junctions the models just back off, and then the loss is a sum of one
// term for each side, which lets a whole row or column be maximised at once.
// Only where the two words that meet form a bigram can the loss be less.
type junctions struct {
	optimist *optimist
	depth    int // the most words in a start or behind an ending
	fringes  fringes

	// Per start: its fringe, its first word, and its term.
	fringe []int32
	first  []word
	enter  []float64
	// Per ending: its state, its last word, and its term.
	state []state
	last  []word
	leave []float64

	linked                  bitsets // per word, those that some model has a bigram for
	starts, endings, lossID table
	losses                  []float64
}

func (j *junctions) reset(o *optimist, words, depth int) {
	j.optimist, j.depth = o, depth
	j.fringes.reset(o)
	anyWord := word(words)
	j.fringe, j.first, j.enter = append(j.fringe[:0], noWords), append(j.first[:0], anyWord), append(j.enter[:0], impossible)
	j.state, j.last, j.leave = append(j.state[:0], unknownHistory), append(j.last[:0], anyWord), append(j.leave[:0], impossible)
	j.starts.reset()
	j.endings.reset()
	j.lossID.reset()
	j.losses = j.losses[:0]

	j.linked.reset(words+1, words+1)
	for w := range anyWord + 1 {
		j.linked.at(w).add(anyWord)
		j.linked.at(anyWord).add(w)
	}
	for m := range o.models {
		j.link(&o.models[m])
	}
}

func (j *junctions) link(l *local) {
	spelledAs := make([][]word, len(l.vocabulary))
	for w, renamed := range l.renamed {
		spelledAs[renamed] = append(spelledAs[renamed], word(w))
	}
	for u, renamed := range l.renamed {
		unigram, linked := &l.grams[1+renamed], j.linked.at(word(u))
		for _, second := range l.last[unigram.children:unigram.childEnd] {
			for _, w := range spelledAs[second] {
				linked.add(w)
			}
		}
	}
}

// startOf returns the start of a run of words.
func (j *junctions) startOf(run []word) start {
	id := int32(noWords)
	for _, w := range run[:min(len(run), j.depth)] {
		if id = j.fringes.grow(id, w); !j.fringes.all[id].open {
			break
		}
	}
	s, isNew := j.starts.intern(id, 0)
	if isNew {
		f := &j.fringes.all[id]
		j.fringe, j.first = append(j.fringe, id), append(j.first, run[0])
		j.enter = append(j.enter, j.optimist.score(j.optimist.backedOff, f.words)-f.score)
	}
	return s + 1
}

// endingOf returns the ending of a run of words.
func (j *junctions) endingOf(run []word) ending {
	after := unknownHistory
	for _, w := range run[max(len(run)-j.depth, 0):] {
		after = j.optimist.next(after, w).to
	}
	e, isNew := j.endings.intern(after, 0)
	if isNew {
		j.state, j.last = append(j.state, after), append(j.last, run[len(run)-1])
		j.leave = append(j.leave, j.optimist.backOff(after))
	}
	return e + 1
}

// loss returns the loss at a junction whose words are linked.
func (j *junctions) loss(e ending, s start) float64 {
	if e == unknownEnd || s == unknownEnd {
		return 0
	}
	id, isNew := j.lossID.intern(e, s)
	if isNew {
		f := &j.fringes.all[j.fringe[s]]
		j.losses = append(j.losses, j.optimist.score(j.state[e], f.words)-f.score)
	}
	return j.losses[id]
}

// bound returns the loss at any junction, as the sieve reckons it.
func (j *junctions) bound(e ending, s start) float64 {
	loss := j.leave[e] + j.enter[s]
	if j.linked.at(j.last[e]).has(j.first[s]) {
		return max(loss, j.loss(e, s))
	}
	return loss
}
