package align

import "math"

// smoothing is, per level, how many counts the next level's estimate is worth.
var smoothing = [numLevels]float32{15, 12, 10}

// likenessBoost multiplies the prior of two words by their grade of likeness.
var likenessBoost = [likenessGrades]float32{1, 1, 1, 3, 10, 30, 60, 100, 200}

// discount is, per level, the count that estimation cuts in half. Large counts
// lose about that much.
var discount = [numLevels]float64{0.7, 0.7, 0}

// lexicalLevel is the word translation model at one level. Both directions share
// one count for each pair, since they are trained to agree.
//
// It gives not p(t|s) but the ratio p(t|s)/p(t). The factor p(t) is the same
// for every alignment of a sentence, and without it estimates from different
// levels are on one scale and can be mixed.
type lexicalLevel struct {
	Pairs pairTable
	Words [2][]wordStats
}

type wordStats struct {
	Rarity float32 // 1/p(word)
	Share  float32 // 1/(the word's links + smoothing)
}

// levelTarget is a target word at one level, ready for many lookups.
type levelTarget struct {
	tableKey
	wordStats
}

// scorePairs scores each pair of distinct words, from the coarsest level to the finest.
func (g *grid) scorePairs(p *parameters) {
	sources, targets := g.sides[reverse].distinct, g.sides[forward].distinct
	g.scores = resized(g.scores, len(sources)*len(targets))
	for cell := range g.scores {
		g.scores[cell] = cellScores{1, 1}
	}
	g.targets = resized(g.targets, len(targets))
	for level := numLevels - 1; level >= 0; level-- {
		l := &p.Levels[level]
		for j := range targets {
			word := targets[j].At[level]
			g.targets[j] = levelTarget{keyOf(word), l.Words[forward][word]}
		}
		for i := range sources {
			word, scores := sources[i].At[level], g.scores[i*len(targets):][:len(targets)]
			refine(scores, l.Pairs.row(word), l.Words[reverse][word], g.targets, smoothing[level])
			if level == classLevel {
				favourAlike(scores, &sources[i].Spelling, targets)
			}
		}
	}
}

// refine replaces a source word's scores at the coarser level by those at this one.
func refine(scores []cellScores, row tableRow, source wordStats, targets []levelTarget, alpha float32) {
	scores = scores[:len(targets)]
	for j := range targets {
		target, cell := &targets[j], &scores[j]
		links := row.find(target.tableKey)
		cell[forward] = (links*target.Rarity + alpha*cell[forward]) * source.Share
		cell[reverse] = (links*source.Rarity + alpha*cell[reverse]) * target.Share
	}
}

// favourAlike raises the scores of words that are spelt alike.
func favourAlike(scores []cellScores, source *spelling, targets []wordType) {
	for j := range targets {
		if grade := source.likeness(&targets[j].Spelling); grade > 0 {
			scores[j][forward] *= likenessBoost[grade]
			scores[j][reverse] *= likenessBoost[grade]
		}
	}
}

// wordCounts says how often a word was seen, and how often it was linked.
type wordCounts struct{ tokens, links float64 }

// wordCountsAt adds up the counts of one side's types by their word at a level.
func wordCountsAt(level int, side *sentences, counts []typeCounts) (words []wordCounts, tokens float64) {
	words = make([]wordCounts, side.LevelSizes[level])
	for t, c := range counts {
		w := &words[side.Types[t].At[level]]
		w.tokens += float64(c.Tokens)
		w.links += c.Links.value()
		tokens += float64(c.Tokens)
	}
	return words, tokens
}

// estimate turns counts into the model of a level. It returns the counts of the
// level's words.
func (l *lexicalLevel) estimate(level int, text *pairs, e *expectations) (words [2][]wordCounts) {
	for direction := range words {
		var tokens float64
		words[direction], tokens = wordCountsAt(level, &text[direction], e.Types[direction])
		l.Words[direction] = resized(l.Words[direction], len(words[direction]))
		for w, c := range words[direction] {
			l.Words[direction][w] = wordStats{float32(tokens / max(c.tokens, 1)), 1 / (float32(c.links) + smoothing[level])}
		}
	}
	l.Pairs.reset()
	var entries []tableEntry
	for source, targets := range e.links.rowsAt(level, text) {
		entries = entries[:0]
		for _, t := range targets {
			// Small counts shrink most, as under variational Bayes with a sparse
			// prior: a word seen once must not explain its whole sentence.
			links := t.count.value()
			shrunk := float32(links * links / (links + discount[level]))
			if shrunk*max(l.Words[reverse][source].Rarity, l.Words[forward][t.word].Rarity) >= leastEffect {
				entries = append(entries, entryOf(t.word, shrunk))
			}
		}
		l.Pairs.addRow(entries)
	}
	return words
}

// leastEffect is the least that a pair must add to a score to be worth a place in
// the table. The coarser level adds about ten.
const leastEffect = 0.05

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
func nullScore(t *wordType, direction int, words *[numLevels][2][]wordCounts) float32 {
	p := nullPrior
	for level := numLevels - 1; level >= 0; level-- {
		w := words[level][direction][t.At[level]]
		p = (math.Max(w.tokens-w.links, 0) + nullSmoothing*p) / (w.tokens + nullSmoothing)
	}
	return float32(nullScale * max(p, leastNull))
}

// leastNull keeps the forward probabilities within the range of a float32.
const leastNull = 1e-6
