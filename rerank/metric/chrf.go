package metric

const (
	chrfOrder = 6
	chrfBeta  = 2 // recall counts twice as much as precision
)

// ChrF scores a corpus by the F-score of its character n-grams, up to length 6.
// references[i] holds the references of hypotheses[i], of which the one that
// scores best is used. Case counts and white space does not.
func ChrF(hypotheses []string, references [][]string) *Result {
	return measure(len(hypotheses), 3*chrfOrder, chrfScore, func(i int, row []float64) {
		hypothesis := characters(hypotheses[i])
		best := -1.0
		for _, reference := range references[i] {
			counts := chrfCounts(hypothesis, characters(reference))
			if score := chrfScore(counts); score > best {
				best = score
				copy(row, counts)
			}
		}
	})
}

func characters(text string) []rune {
	var out []rune
	for _, r := range text {
		if !isSpace(r) {
			out = append(out, r)
		}
	}
	return out
}

// chrfCounts returns three counts per order: the n-grams of the hypothesis, of
// the reference and of both. An order that the reference lacks counts nothing.
func chrfCounts(hypothesis, reference []rune) []float64 {
	var matches [chrfOrder]int32
	index := newNgrams(chrfOrder, reference)
	index.match(hypothesis, matches[:])
	counts := make([]float64, 3*chrfOrder)
	for n := range min(chrfOrder, len(reference)) {
		counts[3*n] = float64(max(len(hypothesis)-n, 0))
		counts[3*n+1] = float64(len(reference) - n)
		counts[3*n+2] = float64(matches[n])
	}
	return counts
}

func chrfScore(counts []float64) float64 {
	var precision, recall, orders float64
	for n := range chrfOrder {
		if proposed, wanted, matched := counts[3*n], counts[3*n+1], counts[3*n+2]; proposed > 0 && wanted > 0 {
			precision += matched / proposed
			recall += matched / wanted
			orders++
		}
	}
	if precision == 0 {
		return 0
	}
	precision, recall = precision/orders, recall/orders
	const b2 = chrfBeta * chrfBeta
	return 100 * ((1 + b2) * precision * recall / (b2*precision + recall))
}
