package align

import (
	"math"
	"math/bits"
)

// maxPairs bounds the word pairs that one level keeps counts for, and with them
// the aligner's memory.
const maxPairs = 8 << 20

// pairTable gives a slot to each pair of words that share a sentence pair. Each
// source word has a small hash table of its own, so the lookups for one word of
// a sentence stay close together in memory.
type pairTable struct {
	rows  []int32 // source word s owns slots[rows[s]:rows[s+1]]
	slots []slot
}

type slot struct {
	target wordID // noWord in a free slot
	count  float32
}

// probe returns the index of target's slot in row, or else of the free slot
// where it would go, whose count is 0. The length of row is a power of two.
//
// The first try is the word's own number. Common words come early in a corpus
// and have small numbers, so they are found at once, at the start of the row.
func probe(row []slot, target wordID) int {
	mask := len(row) - 1
	at := int(target) & mask
	for row[at].target != target && row[at].target != noWord {
		stride := int(uint32(target)*0x9e3779b1>>8) | 1
		at = (at + stride) & mask
	}
	return at
}

// rowSize returns the number of slots for so many words, at most 3/4 full.
func rowSize(words int) int { return 1 << bits.Len(uint(words+words/3)) }

// newPairTable returns the table of one level. If more than limit pairs occur,
// it leaves out those with the lowest Dice coefficient: chance meetings of a
// rare word with a common one, which the next level scores well enough.
func newPairTable(c *Corpus, level, limit int) pairTable {
	m := newMeetings(c, level)
	weakest, pairs := m.cutoff(limit)
	t := pairTable{rows: make([]int32, 1, len(m.sourceFrequency)+1), slots: make([]slot, 0, pairs*9/4+len(m.sourceFrequency))}
	var kept []wordID
	for source := range wordID(len(m.sourceFrequency)) {
		kept = kept[:0]
		m.each(source, func(target wordID, weakness int) {
			if weakness <= weakest {
				kept = append(kept, target)
			}
		})
		start := len(t.slots)
		t.slots = append(t.slots, make([]slot, rowSize(len(kept)))...)
		row := t.slots[start:]
		for _, target := range kept {
			if int(target) < len(row) { // these have first claim to their places
				row[target].target = target
			}
		}
		for _, target := range kept {
			row[probe(row, target)].target = target
		}
		t.rows = append(t.rows, int32(len(t.slots)))
	}
	return t
}

// meetings lists the target words that a source word meets, one source word at a
// time, so that the set of all pairs is never held.
type meetings struct {
	corpus                           *Corpus
	sourceFrequency, targetFrequency []int
	targetWord                       []wordID // of each target type
	starts                           []int    // of each source word in sentences
	sentences                        []int32
	count                            []int32 // per target word; zero between calls
	met                              []wordID
}

func newMeetings(c *Corpus, level int) *meetings {
	m := &meetings{corpus: c, sourceFrequency: c.source.frequencies(level), targetFrequency: c.target.frequencies(level)}
	m.count = make([]int32, len(m.targetFrequency))
	for i := range c.target.types {
		m.targetWord = append(m.targetWord, c.target.types[i].at[level])
	}
	total := 0
	for _, n := range m.sourceFrequency {
		total += n
		m.starts = append(m.starts, total)
	}
	m.sentences = make([]int32, total)
	for n := range c.Len() {
		for _, t := range c.source.sentence(n) {
			word := c.source.types[t].at[level]
			m.starts[word]--
			m.sentences[m.starts[word]] = int32(n)
		}
	}
	return m
}

// weaknessGrades is above any weakness, which is about -8 log2 of a Dice coefficient.
const weaknessGrades = 8 * 64

func (m *meetings) each(source wordID, visit func(target wordID, weakness int)) {
	m.met = m.met[:0]
	for _, n := range m.sentences[m.starts[source]:][:m.sourceFrequency[source]] {
		for _, t := range m.corpus.target.sentence(int(n)) {
			target := m.targetWord[t]
			if m.count[target] == 0 {
				m.met = append(m.met, target)
			}
			m.count[target]++
		}
	}
	for _, target := range m.met {
		inverse := float32(m.sourceFrequency[source]+m.targetFrequency[target]) / float32(m.count[target])
		// The exponent and first three bits of a float are a cheap logarithm.
		visit(target, int(math.Float32bits(max(inverse, 1))-math.Float32bits(1))>>20)
		m.count[target] = 0
	}
}

// cutoff returns the greatest weakness at which no more than limit pairs
// remain, and their number.
func (m *meetings) cutoff(limit int) (weakest, pairs int) {
	var histogram [weaknessGrades]int
	for source := range wordID(len(m.sourceFrequency)) {
		m.each(source, func(_ wordID, weakness int) { histogram[weakness]++ })
	}
	for weakness, n := range histogram {
		if pairs+n > limit {
			return weakness - 1, pairs
		}
		pairs += n
	}
	return weaknessGrades, pairs
}
