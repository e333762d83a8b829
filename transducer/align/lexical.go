package align

// The two directions. In the forward one, each target word chooses a source
// word; in the reverse one, each source word chooses a target word.
const (
	forward = iota
	reverse
)

// smoothing is, per level, how many counts the next level's estimate is worth.
var smoothing = [numLevels]float64{15, 12, 10}

// likenessBoost multiplies the prior of two words by their grade of likeness.
var likenessBoost = [likenessGrades]float64{1, 1, 1, 3, 10, 30, 60, 100, 200}

// discount is, per level, the count that an update cuts in half. Large counts
// lose about that much.
var discount = [numLevels]float32{0.7, 0.7, 0}

// lexicalLevel is the word translation model at one level. Both directions share
// one count for each pair, since they are trained to agree.
//
// It gives not p(t|s) but the ratio p(t|s)/p(t). The factor p(t) is the same
// for every alignment of a sentence, and without it estimates from different
// levels are on one scale and can be mixed.
type lexicalLevel struct {
	pairs pairTable
	next  []float32 // the counts being gathered, by slot
	// words has the side that chooses in each direction: target, then source.
	words [2][]wordStats
}

type wordStats struct {
	rarity   float64 // 1/p(word)
	share    float64 // 1/(the word's links + smoothing)
	tokens   float64
	unlinked float64 // the expected number of tokens with no link
}

func newLexicalLevel(c *Corpus, level, limit int) lexicalLevel {
	l := lexicalLevel{pairs: newPairTable(c, level, limit)}
	l.next = make([]float32, len(l.pairs.slots))
	for direction, s := range [2]*side{forward: &c.target, reverse: &c.source} {
		for _, n := range s.frequencies(level) {
			rarity := float64(len(s.tokens)) / float64(max(n, 1))
			l.words[direction] = append(l.words[direction], wordStats{rarity: rarity, share: 1 / smoothing[level], tokens: float64(n), unlinked: nullPrior * float64(n)})
		}
	}
	return l
}

// refine replaces the coarser level's scores in g by this level's, and notes the
// slot of each cell, or -1.
func (l *lexicalLevel) refine(g *grid, level int) {
	n, m := len(g.source), len(g.target)
	alpha := smoothing[level]
	targets := g.targetStats[:0]
	for j := range g.target {
		targets = append(targets, l.words[forward][g.target[j].at[level]])
	}
	g.targetStats = targets
	for i := range g.source {
		source := g.source[i].at[level]
		s := l.words[reverse][source]
		start := l.pairs.rows[source]
		row := l.pairs.slots[start:l.pairs.rows[source+1]]
		slots, reverseScores := g.slots[level][i*m:][:m], g.directions[reverse].score[i*m:][:m]
		for j := range targets {
			at := probe(row, g.target[j].at[level])
			slots[j] = start + int32(at)
			if row[at].target == noWord {
				slots[j] = -1
			}
			count, t, forwardScore := float64(row[at].count), &targets[j], &g.directions[forward].score[j*n+i]
			*forwardScore = (count*t.rarity + alpha*(*forwardScore)) * s.share
			reverseScores[j] = (count*s.rarity + alpha*reverseScores[j]) * t.share
		}
	}
}

// update turns the gathered counts into the model. Small counts shrink most, as
// under variational Bayes with a sparse prior: a word seen once must not explain
// its whole sentence.
func (l *lexicalLevel) update(level int) {
	links := [2][]float64{make([]float64, len(l.words[forward])), make([]float64, len(l.words[reverse]))}
	for source := range l.words[reverse] {
		for at := l.pairs.rows[source]; at < l.pairs.rows[source+1]; at++ {
			s, count := &l.pairs.slots[at], l.next[at]
			links[forward][s.target] += float64(count)
			links[reverse][source] += float64(count)
			s.count = count * count / (count + discount[level] + 1e-9)
		}
	}
	clear(l.next)
	for direction, words := range l.words {
		for w := range words {
			words[w].share = 1 / (links[direction][w] + smoothing[level])
			words[w].unlinked = max(words[w].tokens-links[direction][w], 0)
		}
	}
}

const (
	// nullPrior is the share of unlinked words that training starts from.
	nullPrior = 0.2
	// nullSmoothing is how many tokens the next level's share is worth.
	nullSmoothing = 4
	// nullScale is below 1 because agreement undercounts links.
	nullScale = 0.35
)

// nullScore returns the score of leaving a word without a link, on the scale of
// the scores of links.
func (a *Aligner) nullScore(direction int, t *wordType) float64 {
	p := nullPrior
	for level := numLevels - 1; level >= 0; level-- {
		w := &a.levels[level].words[direction][t.at[level]]
		p = (w.unlinked + nullSmoothing*p) / (w.tokens + nullSmoothing)
	}
	return nullScale * p
}
