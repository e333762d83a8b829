package align

import "github.com/coppice-mt/coppice/transducer/align/internal/band"

// A jump is either near, with a weight for each distance, or far, and then lands
// on any word alike. That makes the work for a word linear in the length of the
// other sentence, not quadratic.
const (
	reach = band.Reach // of the longest near jump
	far   = band.Width // the index of far jumps, after those of the near ones
	// jumpContexts bounds the classes that get jump weights of their own.
	jumpContexts = 256
	// jumpSmoothing is how many counts the jumps of all classes are worth to one.
	jumpSmoothing = 30
)

// farShare returns the part of the far weight that each of so many words gets. They
// share all of it even in a short sentence, since a language that puts its verb last
// needs long jumps there too.
func farShare(words int) float32 { return 1 / float32(max(words, 1)) }

// context returns what the jump of word j depends on: 0 for the first word, and
// then the class of the word before. That is how the model learns that an article
// and its noun choose the same word, or that a particle is followed by a long jump.
func (t *trellis) context(j int) wordID {
	if j == 0 {
		return 0
	}
	return min(t.class[j-1], jumpContexts-1)
}

// jumpWeights holds the weights of one context.
type jumpWeights struct {
	// Leaving has a jump by d at index reach+d. Arriving is its mirror image.
	Leaving, Arriving [band.Width]float32
	Far               float32
}

type jumpTable [jumpContexts]jumpWeights

// jumpCounts holds expected jumps by context: one by d at index reach+d, then far.
type jumpCounts [jumpContexts][far + 1]count

// normalize sets, for each position, 1 over the sum of the weights of the jumps
// that stay within the sentence. Position 0 is before the first word.
func (w *jumpWeights) normalize(positions []float32) {
	var below [band.Width + 1]float32 // the sum of the weights below each index
	for d, weight := range &w.Leaving {
		below[d+1] = below[d] + weight
	}
	last := len(positions) - 1
	allFar := w.Far * farShare(last) * float32(last)
	inner := 1 / (below[band.Width] + allFar)
	for k := range positions {
		positions[k] = inner
	}
	nearEdge := func(k int) {
		from, to := max(reach+1-k, 0), min(reach+last-k+1, band.Width)
		positions[k] = 1 / (below[to] - below[from] + allFar)
	}
	for k := range min(reach+1, len(positions)) {
		nearEdge(k)
		nearEdge(last - k)
	}
}

// estimate sets the weights from counts. With no counts, short jumps forward are
// a little likelier than the others.
func (table *jumpTable) estimate(counts *jumpCounts) {
	var all [far + 1]float64
	total := 0.0
	for d := range all {
		all[d] = 1 / float64(1+max(d-reach-1, reach+1-d))
		if d == far {
			all[d] = 1
		}
		for context := range counts {
			all[d] += counts[context][d].value()
		}
		total += all[d]
	}
	for context := range table {
		weight := func(d int) float32 { return float32(counts[context][d].value() + jumpSmoothing*all[d]/total) }
		w := &table[context]
		for d := range band.Width {
			w.Leaving[d], w.Arriving[band.Width-1-d] = weight(d), weight(d)
		}
		w.Far = weight(far)
	}
}

// dropFar takes the far jumps out of the table.
func (table *jumpTable) dropFar() {
	for context := range table {
		table[context].Far = 0
	}
}

// needsFarJumps reports whether any sentence has a word that no near jump reaches.
// In a corpus that has none, far jumps would only blur the order of the words.
func (text *pairs) needsFarJumps() bool {
	for _, n := range text.numbers() {
		if max(len(text[forward].at(int(n))), len(text[reverse].at(int(n)))) > reach {
			return true
		}
	}
	return false
}

// jumpCounter gathers the jumps of one batch. Its sums lack the factor of each
// jump's own weight, which is the same throughout a round.
type jumpCounter struct {
	sums [jumpContexts]*jumpSums
	used []wordID
}

type jumpSums struct {
	near band.Sums
	far  float64
	used bool
}

func (c *jumpCounter) of(context wordID) *jumpSums {
	if c.sums[context] == nil {
		c.sums[context] = new(jumpSums)
	}
	sums := c.sums[context]
	if !sums.used {
		sums.used, c.used = true, append(c.used, context)
	}
	return sums
}

// moveTo adds the gathered jumps to counts, and empties the counter.
func (c *jumpCounter) moveTo(counts *jumpCounts, weights *jumpTable) {
	for _, context := range c.used {
		sums, w := c.sums[context], &weights[context]
		for d := range sums.near {
			sum := 0.0
			for _, lane := range &sums.near[d] {
				sum += float64(lane)
			}
			counts[context][d] += countOf(sum * float64(w.Leaving[d]))
		}
		counts[context][far] += countOf(sums.far * float64(w.Far))
		*sums = jumpSums{}
	}
	c.used = c.used[:0]
}
