package align

import (
	"math"
	"slices"
)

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
	// Pairs has a row for each word, by side. A pair is in the row of the word that
	// has the higher number, or of the source word if they are equal. That is mostly
	// the rarer word, so no row is long, and a sentence touches little memory.
	Pairs [2]pairTable
	Words [2][]wordStats
}

type wordStats struct {
	Rarity float32 // 1/p(word)
	Share  float32 // 1/(the word's links + smoothing)
}

// levelWord is a word of a sentence at one level, ready for many lookups.
type levelWord struct {
	tableKey
	wordStats
	row tableRow
	// column is the place of a target word among the distinct ones.
	column int
}

func (l *lexicalLevel) word(direction int, word wordID, column int) levelWord {
	return levelWord{keyOf(word), l.Words[direction][word], l.Pairs[direction].row(word), column}
}

// scorePairs scores each pair of distinct words, from the coarsest level to the finest.
func (g *grid) scorePairs(p *parameters) {
	sources, targets := g.sides[reverse].distinct, g.sides[forward].distinct
	g.scores = resized(g.scores, len(sources)*len(targets))
	for cell := range g.scores {
		g.scores[cell] = cellScores{1, 1}
	}
	for level := numLevels - 1; level >= 0; level-- {
		l := &p.Levels[level]
		g.sortTargets(l, level)
		for i := range sources {
			source, scores := l.word(reverse, sources[i].At[level], 0), g.scores[i*len(targets):][:len(targets)]
			refine(scores, &source, g.targets, smoothing[level])
			if level == classLevel {
				favourAlike(scores, &sources[i].Spelling, targets)
			}
		}
	}
}

// sortTargets lists the distinct target words in the order of their numbers at a level.
func (g *grid) sortTargets(l *lexicalLevel, level int) {
	g.order, g.targets = g.order[:0], g.targets[:0]
	for column, target := range g.sides[forward].distinct {
		g.order = append(g.order, uint64(target.At[level])<<32|uint64(column))
	}
	slices.Sort(g.order)
	for _, key := range g.order {
		g.targets = append(g.targets, l.word(forward, wordID(key>>32), int(uint32(key))))
	}
}

// refine replaces a source word's scores at the coarser level by those at this one.
func refine(scores []cellScores, source *levelWord, targets []levelWord, alpha float32) {
	j := 0
	for ; j < len(targets) && targets[j].word <= source.word; j++ {
		target := &targets[j]
		scores[target.column].refine(source.row.find(target.tableKey), source.wordStats, target.wordStats, alpha)
	}
	for ; j < len(targets); j++ {
		target := &targets[j]
		scores[target.column].refine(target.row.find(source.tableKey), source.wordStats, target.wordStats, alpha)
	}
}

// refine mixes how often two words were linked with alpha times their present scores.
func (c *cellScores) refine(links float32, source, target wordStats, alpha float32) {
	c[forward] = (links*target.Rarity + alpha*c[forward]) * source.Share
	c[reverse] = (links*source.Rarity + alpha*c[reverse]) * target.Share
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
func (l *lexicalLevel) estimate(level int, text *pairs, e *expectations, leastEffect float32) (words [2][]wordCounts) {
	for direction := range words {
		var tokens float64
		words[direction], tokens = wordCountsAt(level, &text[direction], e.Types[direction])
		l.Words[direction] = resized(l.Words[direction], len(words[direction]))
		for w, c := range words[direction] {
			l.Words[direction][w] = wordStats{float32(tokens / max(c.tokens, 1)), 1 / (float32(c.links) + smoothing[level])}
		}
	}
	l.Pairs[forward].reset()
	l.Pairs[reverse].reset()
	var ofSource []tableEntry
	ofTargets := make([][]tableEntry, len(l.Words[forward]))
	for source, targets := range e.links.rowsAt(level, text) {
		ofSource = ofSource[:0]
		for _, t := range targets {
			// Small counts shrink most, as under variational Bayes with a sparse
			// prior: a word seen once must not explain its whole sentence.
			links := t.count.value()
			shrunk := float32(links * links / (links + discount[level]))
			switch {
			case shrunk*max(l.Words[reverse][source].Rarity, l.Words[forward][t.word].Rarity) < leastEffect:
			case t.word <= source:
				ofSource = append(ofSource, entryOf(t.word, shrunk))
			default:
				ofTargets[t.word] = append(ofTargets[t.word], entryOf(source, shrunk))
			}
		}
		l.Pairs[reverse].addRow(ofSource)
	}
	for _, entries := range ofTargets {
		l.Pairs[forward].addRow(entries)
	}
	return words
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
