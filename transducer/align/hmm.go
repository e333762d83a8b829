package align

const (
	// reach is the longest jump with a weight of its own. Longer ones share one
	// weight, which makes a step linear in the sentence length, not quadratic.
	reach = 6
	far   = 2*reach + 1 // the index of that shared weight
	// jumpContexts bounds the classes that get jump weights of their own.
	jumpContexts = 256
)

// jumpSmoothing is how many counts the jumps of all classes are worth to one.
const jumpSmoothing = 30

// jumps holds weights or counts: for a jump by d at index reach+d, then far.
type jumps [far + 1]float64

// jumpTable holds jumps by context: 0 at the first step, and then the class of
// the word before. That is how the model learns that an article and its noun
// choose the same word, or that a particle is followed by a long jump.
type jumpTable [jumpContexts]jumps

func (t *trellis) context(step int) wordID {
	if step == 0 {
		return 0
	}
	return min(t.class[step-1], jumpContexts-1)
}

// estimate sets the weights from counts. With no counts, short jumps forward are
// a little likelier than the others.
func (table *jumpTable) estimate(counts *jumpTable) {
	var all jumps
	total := 0.0
	for d := range all {
		all[d] = 1 / float64(1+max(d-reach-1, reach+1-d))
		if d == far {
			all[d] = 1
		}
		for context := range counts {
			all[d] += counts[context][d]
		}
		total += all[d]
	}
	for context := range table {
		for d := range all {
			table[context][d] = counts[context][d] + jumpSmoothing*all[d]/total
		}
	}
}

func (table *jumpTable) add(other *jumpTable) {
	for context := range table {
		for d, count := range &other[context] {
			table[context][d] += count
		}
	}
}

// departure describes the jumps from one position under one context.
type departure struct {
	scale float64 // 1 over the sum of the weights of all jumps
	each  float64 // the weight of each far jump
}

// band returns the words that are within reach of a position, and the index in
// [jumps] of the first. Position 0 is before the sentence; word i is at i+1.
func band(position, width int) (from, to, first int) {
	from, to = max(position-1-reach, 0), min(position+reach, width)
	return from, to, from - (position - 1) + reach
}

// hmm computes the posteriors under the model of Vogel, Ney and Tillmann (1996)
// by the forward-backward algorithm, and adds the expected jumps to counts. A
// word that chooses none leaves the position as it was (Och and Ney 2003).
func (t *trellis) hmm(weights, counts *jumpTable) {
	positions := t.width + 1
	t.scratch = resized(t.scratch, (t.steps+3)*positions+t.steps)
	t.departures = resized(t.departures, t.steps*positions)
	alpha, rest := t.scratch[:(t.steps+1)*positions], t.scratch[(t.steps+1)*positions:]
	beta, arrive, scales := rest[:positions], rest[positions:][:t.width], rest[2*positions:]

	clear(alpha[:positions])
	alpha[0] = 1
	for j := range t.steps {
		scales[j] = t.stepForward(j, &weights[t.context(j)], alpha[j*positions:][:positions], alpha[(j+1)*positions:][:positions])
	}
	for k := range beta {
		beta[k] = 1
	}
	for j := t.steps - 1; j >= 0; j-- {
		context := t.context(j)
		t.stepBackward(j, &weights[context], &counts[context], alpha[j*positions:][:positions], beta, arrive, scales[j])
	}
}

// stepForward takes the distribution over positions from before step j to after
// it, and returns the factor that made it sum to 1. It leaves the part that ends
// in a link in the posteriors.
func (t *trellis) stepForward(j int, w *jumps, before, after []float64) float64 {
	linked, score := t.posterior[j*t.width:][:t.width], t.score[j*t.width:][:t.width]
	departures := t.departures[j*len(before):][:len(before)]
	var below [far + 1]float64 // the sum of the weights below each index
	for d := range far {
		below[d+1] = below[d] + w[d]
	}
	clear(linked)
	everywhere := 0.0
	for k, p := range before {
		from, to, first := band(k, t.width)
		sum, each := below[first+to-from]-below[first], 0.0
		if beyond := t.width - (to - from); beyond > 0 {
			sum, each = sum+w[far], w[far]/float64(beyond)
		}
		departures[k] = departure{1 / sum, each}
		// Give every word the far weight, and correct those within reach.
		p *= departures[k].scale
		everywhere += p * each
		near := linked[from:to]
		for i, weight := range w[first:][:len(near)] {
			near[i] += p * (weight - each)
		}
	}
	total := t.null[j]
	for i := range linked {
		linked[i] = (linked[i] + everywhere) * score[i]
		total += linked[i]
	}
	scale := 1 / total
	stay := t.null[j] * scale
	after[0] = before[0] * stay
	for i := range linked {
		linked[i] *= scale
		after[i+1] = linked[i] + before[i+1]*stay
	}
	return scale
}

// stepBackward completes the posteriors of step j and takes beta from after the
// step to before it.
func (t *trellis) stepBackward(j int, w, counts *jumps, before, beta, arrive []float64, scale float64) {
	posterior, score := t.posterior[j*t.width:][:t.width], t.score[j*t.width:][:t.width]
	anywhere := 0.0
	for i := range arrive {
		posterior[i] *= beta[i+1]
		arrive[i] = score[i] * scale * beta[i+1]
		anywhere += arrive[i]
	}
	stay := t.null[j] * scale
	for k, d := range t.departures[j*len(before):][:len(before)] {
		from, to, first := band(k, t.width)
		near := arrive[from:to]
		weights, nearCounts := w[first:][:len(near)], counts[first:][:len(near)]
		p, onward, within := before[k]*d.scale, 0.0, 0.0
		for i, a := range near {
			within += a
			onward += weights[i] * a
			nearCounts[i] += p * weights[i] * a
		}
		beyond := max(anywhere-within, 0) * d.each
		counts[far] += p * beyond
		beta[k] = beta[k]*stay + (onward+beyond)*d.scale
	}
}
