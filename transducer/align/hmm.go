package align

import "github.com/coppice-mt/coppice/transducer/align/internal/band"

// hmm computes the posteriors of a trellis under the model of Vogel, Ney and
// Tillmann (1996), by the forward-backward algorithm. A word that chooses none
// leaves the position as it was (Och and Ney 2003). Each thread has its own.
type hmm struct {
	// departures has a row for each word: the forward probability of each position
	// before the word chooses, over the sum of the weights of the jumps from there.
	departures  []float32
	departed    []float32 // per word, the sum of that row
	scales      []float32 // per word, what made the forward probabilities sum to 1
	alpha, beta []float32
	padded      []float32
	onward      []float32
	normalizers normalizers
}

// run fills in the posteriors, and adds the expected jumps to counts unless that is nil.
func (h *hmm) run(t *trellis, weights *jumpTable, counts *jumpCounter) {
	h.departures = resized(h.departures, len(t.posteriors))
	h.departed, h.scales = resized(h.departed, t.words), resized(h.scales, t.words)
	h.alpha, h.beta = zeroed(h.alpha, t.rowLength), zeroed(h.beta, t.rowLength)
	h.padded, h.onward = zeroed(h.padded, t.rowLength+2*reach), resized(h.onward, t.rowLength)
	h.normalizers.reset(t)

	h.alpha[0] = 1
	for j := range t.words {
		h.forward(t, j, &weights[t.context(j)])
	}
	for position := range t.choices + 1 {
		h.beta[position] = h.scales[t.words-1]
	}
	for j := t.words - 1; j >= 0; j-- {
		h.backward(t, j, &weights[t.context(j)], counts)
	}
}

// forward takes alpha, the distribution over positions, from before word j to
// after it. It leaves the part that ends in a link in the word's posteriors.
func (h *hmm) forward(t *trellis, j int, w *jumpWeights) {
	departures, linked := t.row(h.departures, j), t.row(t.posteriors, j)
	h.departed[j] = band.Product(departures, h.alpha, h.normalizers.of(t, j, w))
	copy(h.padded[reach:], departures)
	band.Convolve(linked, h.padded, &w.Arriving, h.departed[j]*w.Far*farShare(t.choices))
	scale := 1 / (t.null[j] + band.Product(linked, linked, t.scores(j)))
	band.Mix(h.alpha, scale, linked, scale*t.null[j], h.alpha)
	h.scales[j] = scale
}

// backward completes the posteriors of word j, and takes beta from after the word
// to before it. Beta always includes the scale of the word that it follows.
func (h *hmm) backward(t *trellis, j int, w *jumpWeights, counts *jumpCounter) {
	posteriors, arrivals := t.row(t.posteriors, j), h.padded[reach:][:t.rowLength]
	band.Product(posteriors, posteriors, h.beta)
	farArrivals := band.Product(arrivals, t.scores(j), h.beta) * farShare(t.choices)
	if counts != nil {
		sums := counts.of(t.context(j))
		band.Correlate(&sums.near, t.row(h.departures, j), h.padded)
		sums.far += float64(h.departed[j] * farArrivals)
	}
	if j == 0 {
		return
	}
	band.Convolve(h.onward, h.padded, &w.Leaving, w.Far*farArrivals)
	band.Product(h.onward, h.onward, h.normalizers.of(t, j, w))
	scale := h.scales[j-1]
	band.Mix(h.beta, scale, h.onward, scale*t.null[j], h.beta)
}

// normalizers holds, for each position, 1 over the sum of the weights of all jumps
// from there. A sentence has few contexts, and each gets one row.
type normalizers struct {
	rows  []float32
	rowOf [jumpContexts]int16 // plus one, or 0
}

func (n *normalizers) reset(t *trellis) {
	n.rows = n.rows[:0]
	for j := range t.words {
		n.rowOf[t.context(j)] = 0
	}
}

// of returns the row for word j, whose jumps have the given weights.
func (n *normalizers) of(t *trellis, j int, w *jumpWeights) []float32 {
	number := &n.rowOf[t.context(j)]
	if *number == 0 {
		n.rows = append(n.rows, make([]float32, t.rowLength)...)
		*number = int16(len(n.rows) / t.rowLength)
		w.normalize(t.row(n.rows, int(*number)-1)[:t.choices+1])
	}
	return t.row(n.rows, int(*number)-1)
}
