package align

import "slices"

// grid is the working space for one sentence pair. Each thread has its own.
type grid struct {
	source, target []wordType
	directions     [2]trellis
	slots          [numLevels][]int32 // of each cell, source word by source word
	targetStats    []wordStats
}

// trellis is one direction of a sentence pair: at each of its steps, a word
// chooses one of width words on the other side, or none. Matrices hold a row of
// width values for each step.
type trellis struct {
	steps, width int
	score        []float64 // how well the words translate each other
	null         []float64 // per step, the score of choosing none
	class        []wordID  // per step, the choosing word's class
	posterior    []float64 // the result: the probability of each choice
	scratch      []float64
	departures   []departure
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// load fills the grid with the scores of sentence pair n.
func (g *grid) load(a *Aligner, n int) {
	g.source = a.corpus.source.appendTypes(g.source[:0], n)
	g.target = a.corpus.target.appendTypes(g.target[:0], n)
	cells := len(g.source) * len(g.target)
	for direction, words := range [2][]wordType{forward: g.target, reverse: g.source} {
		t := &g.directions[direction]
		t.steps, t.width = len(words), len(g.source)+len(g.target)-len(words)
		t.score, t.posterior = resized(t.score, cells), resized(t.posterior, cells)
		t.null, t.class = t.null[:0], t.class[:0]
		for i := range words {
			t.null = append(t.null, a.nullScore(direction, &words[i]))
			t.class = append(t.class, words[i].at[classLevel])
		}
	}
	for cell := range cells {
		g.directions[forward].score[cell], g.directions[reverse].score[cell] = 1, 1
	}
	for level := numLevels - 1; level >= 0; level-- {
		g.slots[level] = resized(g.slots[level], cells)
		a.levels[level].refine(g, level)
		if level == classLevel {
			g.favourAlike()
		}
	}
}

// favourAlike raises the scores of words that are spelt alike.
func (g *grid) favourAlike() {
	n, m := len(g.source), len(g.target)
	for i := range g.source {
		for j := range g.target {
			if grade := g.source[i].spelling.likeness(&g.target[j].spelling); grade > 0 {
				g.directions[forward].score[j*n+i] *= likenessBoost[grade]
				g.directions[reverse].score[i*m+j] *= likenessBoost[grade]
			}
		}
	}
}

func (s *side) appendTypes(types []wordType, sentence int) []wordType {
	for _, t := range s.sentence(sentence) {
		types = append(types, s.types[t])
	}
	return types
}
